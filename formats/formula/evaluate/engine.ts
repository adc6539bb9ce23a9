import { cellName, parseRange, type Range } from '../../model/address.js';
import { CellError, type StoredValue } from '../../model/cell.js';
import { checkSignal, type Place, quote, SheetError, withPlace } from '../../model/errors.js';
import { overLimit } from '../../model/limits.js';
import type { WriteContext } from '../../model/sink.js';
import type { WorkbookSource } from '../../model/source.js';
import { ACTIVE, type Column, IN_ARRAY, type Store } from '../cells/column.js';
import { loadSheet } from '../cells/load.js';
import { type OpenRow, openTest } from '../cells/open-rows.js';
import { PagePool, TextHeap } from '../cells/pages.js';
import { LAYOUT_NAMES } from '../layout-names.js';
import { Cache } from './cache.js';
import { Failure, NAME, REF, unsupported } from './failure.js';
import type { Scope } from './scope.js';
import { Shapes } from './shapes.js';
import { broadcast, elementOf, intersect, spread, type Value } from './values.js';
import { Wait, Workbook } from './workbook.js';

export type CalculationContext = Pick<WriteContext, 'limits' | 'warn' | 'signal' | 'tempDir'>;

export interface CalculationOptions {
  /** Works out every formula, even one with a stored result. */
  ignoreStored?: boolean;
  /** Bytes of cells to keep in memory before spilling to disk. */
  cellBudget?: number;
}

const CELL_BUDGET = 24 * 2 ** 20;
const CACHE_BYTES = 16 * 2 ** 20;
/** Levels of formula, over all the cells that wait for each other, that may be on the call stack. */
const CALL_STACK_LEVELS = 400;
/** What a cell or a name takes of that, beyond its formula's own depth. */
const CALL_LEVELS = 2;
const MAX_WARNINGS = 100;
const A1 = { row: 0, col: 0 };

/** Thrown to empty the call stack. The unfinished tasks go on from the engine's own stack. */
const UNWIND = Symbol('unwind');

/** One cell to work out or, with an end, the rest of a range. */
interface Task {
  column: Column;
  index: number;
  end?: number;
}

/**
 * Works out cells on demand. A formula that meets an open cell works it out on the spot, but only so deep:
 * then the call stack is dropped and the waiting formulas are run again from a list, innermost first.
 */
export class Engine implements Store {
  readonly pool: PagePool;
  readonly texts: TextHeap;
  readonly #source: WorkbookSource;
  readonly #context: CalculationContext;
  readonly #book: Workbook;
  readonly #shapes: Shapes;
  readonly #cache = new Cache<unknown>(CACHE_BYTES);
  readonly #tasks: Task[] = [];
  #levels = 0;
  #warnings = 0;
  #closed = false;

  constructor(source: WorkbookSource, context: CalculationContext, options: CalculationOptions) {
    const { ignoreStored, cellBudget = CELL_BUDGET } = options;
    const reading = { isOpen: openTest(source, ignoreStored), signal: context.signal };
    this.pool = new PagePool(cellBudget, context.tempDir);
    this.texts = new TextHeap(this.pool);
    this.#source = source;
    this.#context = context;
    this.#book = new Workbook(source, (position) => loadSheet(source.sheets[position], position, this, reading));
    this.#shapes = new Shapes(this.#book, context.limits);
  }

  /** Puts results in the open cells of some rows. */
  async fill(sheet: number, rows: readonly OpenRow[]): Promise<void> {
    for (let done = 0; done < rows.length; ) {
      if (this.#closed) throw new SheetError('CLOSED', 'the workbook is closed');
      const { row, open = [] } = rows[done];
      try {
        for (let i = 0; i < open.length; i++) if (open[i]) row.values[i] = this.#result(sheet, row.index, row.cols[i]);
        done++;
      } catch (thrown) {
        // Other passes may run while this one waits, so nothing stays half done.
        const abandoned = this.#tasks.splice(0).filter(({ end }) => end === undefined);
        for (const { column, index } of abandoned) column.setActive(index, false);
        const last = abandoned.at(-1);
        if (!(thrown instanceof Wait)) throw last ? withPlace(thrown, this.#place(last)) : thrown;
        await thrown.until;
      }
    }
  }

  close(): void {
    this.#closed = true;
    this.pool.close();
  }

  force(column: Column, index: number): void {
    const task = this.#push(column, index);
    if (this.#levels > CALL_STACK_LEVELS) throw UNWIND;
    this.#run(task);
  }

  settle(column: Column, from: number, to: number): void {
    const task = { column, index: column.nextOpen(from, to), end: to };
    if (task.index >= to) return;
    this.#tasks.push(task);
    this.#run(task);
  }

  #result(sheet: number, row: number, col: number): StoredValue {
    const column = this.#book.cells(sheet).columns[col];
    const index = column?.indexOf(row) ?? -1;
    if (!column || index < 0) return null;
    if (column.isOpen(index)) this.#push(column, index);
    for (let task = this.#tasks.at(-1); task; task = this.#tasks.at(-1)) {
      this.#levels = 0;
      try {
        this.#run(task);
      } catch (thrown) {
        // A range that meets a cycle is dropped: the formula that asked for it will meet the cycle itself.
        if (thrown instanceof Failure) this.#tasks.pop();
        else if (thrown !== UNWIND) throw thrown;
        checkSignal(this.#context.signal);
      }
    }
    return column.isFailed(index) ? new CellError(column.text(index)) : column.value(index);
  }

  /** Lists a cell as under way. Any cell of an array formula stands for its first. */
  #push(column: Column, index: number): Task {
    const task = { column, index };
    if (column.flags(index) & IN_ARRAY) {
      const { top, left } = arrayFormula(column.text(index))[0];
      task.column = this.#book.cells(column.sheet).columns[left] as Column;
      task.index = task.column.indexOf(top);
    }
    if (task.column.flags(task.index) & ACTIVE) {
      const { sheet = '', cell } = this.#place(task);
      throw new Failure(REF, `the formula is in a cycle through ${cell} of ${quote(sheet)}`, 'CIRCULAR_REFERENCE');
    }
    task.column.setActive(task.index, true);
    this.#tasks.push(task);
    return task;
  }

  /** Does the last task of the list and takes it off. */
  #run(task: Task): void {
    const { column, end } = task;
    const waiting = this.#tasks.length - 1;
    if (end === undefined) this.#calculate(task);
    else {
      task.index = column.nextOpen(task.index, end);
      for (; task.index < end; task.index = column.nextOpen(task.index + 1, end)) this.force(column, task.index);
    }
    this.#tasks.length = waiting;
  }

  #calculate(task: Task): void {
    const { column, index } = task;
    const levels = this.#levels;
    const scope = this.#scope(column.sheet, column.row(index), column.col);
    const text = column.text(index);
    const [range, formula] = column.flags(index) & IN_ARRAY ? arrayFormula(text) : [undefined, text];
    let result: Value | Failure;
    try {
      const shape = this.#shapes.of(formula, scope, range !== undefined, column);
      this.#levels += shape.depth + CALL_LEVELS;
      const value = shape.evaluate(scope);
      result = range ? broadcast([spread(value)], ([element]) => element) : intersect(value, scope);
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      const { code, reason, error } = thrown;
      if (reason !== undefined) this.#warn(code, `${reason}, so this cell and those that use it show ${error}`, task);
      result = thrown;
    }
    this.#levels = levels;
    if (range) this.#spill(column.sheet, range, result);
    else column.resolve(index, cellResult(result, 0, 0));
  }

  #spill(sheet: number, { top, left, bottom, right }: Range, result: Value | Failure): void {
    for (let col = left; col <= right; col++) {
      const column = this.#book.cells(sheet).columns[col] as Column;
      for (let row = top, index = column.seek(top); row <= bottom; row++, index++) {
        if (column.isOpen(index)) column.resolve(index, cellResult(result, row - top, col - left));
      }
    }
  }

  #scope(sheet: number, row: number, col: number): Scope {
    const valueOfName = (name: string, from: number): Value => this.#valueOfName(scope, name, from);
    const scope: Scope = { book: this.#book, cache: this.#cache, sheet, row, col, valueOfName };
    return scope;
  }

  #valueOfName(scope: Scope, name: string, sheet: number): Value {
    const defined = this.#book.definedName(name, sheet);
    if (!defined) return this.#undefinedName(scope, name);
    scope.names ??= new Map();
    const known = scope.names.get(defined);
    if (known !== undefined) return known;
    if (scope.names.has(defined))
      throw new Failure(REF, `the name ${quote(name)} refers to itself`, 'CIRCULAR_REFERENCE');
    const shape = this.#shapes.of(defined.formula, A1, true, defined);
    const [levels, locals, depth] = [this.#levels, scope.locals, scope.nameDepth ?? 0];
    if (depth + shape.depth > this.#context.limits.formula_depth) {
      throw overLimit(this.#context.limits, 'formula_depth', 'the nesting of names');
    }
    scope.names.set(defined, undefined);
    [this.#levels, scope.locals, scope.nameDepth] = [
      levels + shape.depth + CALL_LEVELS,
      undefined,
      depth + shape.depth,
    ];
    const value = shape.evaluate(scope);
    [this.#levels, scope.locals, scope.nameDepth] = [levels, locals, depth];
    scope.names.set(defined, value);
    return value;
  }

  #undefinedName(scope: Scope, name: string): Value {
    if (this.#book.findTable(name, scope)) return this.#book.tableArea({ table: name }, scope);
    // Excel may know these: its own names, such as Print_Area.
    if (/^_xl/i.test(name) || LAYOUT_NAMES.test(`_xlnm.${name}`)) throw unsupported(`the name ${quote(name)}`);
    // Excel's own answer, so a formula may catch it.
    this.#warn('UNKNOWN_NAME', `there is no name ${quote(name)}, which gives ${NAME}`, this.#tasks.at(-1) as Task);
    return NAME;
  }

  #place({ column, index }: Task): Place {
    return { sheet: this.#source.sheets[column.sheet].name, cell: cellName(column.row(index), column.col) };
  }

  #warn(code: string, reason: string, task: Task): void {
    if (++this.#warnings > MAX_WARNINGS) return;
    const last = this.#warnings === MAX_WARNINGS ? '; further cells like this are not reported' : '';
    this.#context.warn(code, reason + last, this.#place(task));
  }
}

function arrayFormula(text: string): [Range, string] {
  const space = text.indexOf(' ');
  return [parseRange(text.slice(0, space)) as Range, text.slice(space + 1)];
}

/** A formula is never blank, and never minus zero. */
function cellResult(result: Value | Failure, row: number, col: number): Exclude<StoredValue, null> | Failure {
  const value = result instanceof Failure ? result : elementOf(result, row, col);
  return value === null || value === 0 ? 0 : value;
}
