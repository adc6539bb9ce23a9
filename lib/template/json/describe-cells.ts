import { renameSheets } from '../../../formats/formula/references.js';
import { cellName, rangeName } from '../../../formats/model/address.js';
import { CellError, type StoredValue } from '../../../formats/model/cell.js';
import { type Place, quote, type Warn } from '../../../formats/model/errors.js';
import { MAX_ROWS } from '../../../formats/model/limits.js';
import type { Row } from '../../../formats/model/row.js';
import type { WorkbookSource } from '../../../formats/model/source.js';
import { formatKind } from '../../../formats/number/kind.js';
import { END_OF_TIME, EPOCH_GAP, isoToSerial, serialToMillis } from '../../../formats/number/serial.js';
import { FormulaCache } from '../../writer/formula-cache.js';
import { describeStyle } from './describe-style.js';
import type { JsonCell, JsonFormat } from './description.js';
import { textOf } from './variables.js';
import { looksNumeric } from './write-cells.js';

interface Look {
  format: JsonFormat | undefined;
  isDate: boolean;
}

/** Turns the rows of one workbook into cell objects. */
export class CellDescriber {
  readonly #book: WorkbookSource;
  readonly #renames: ReadonlyMap<string, string>;
  readonly #warn: Warn;
  readonly #looks: Look[] = [];
  readonly #formulas = new FormulaCache(MAX_ROWS);
  readonly #warnedSheets = new Set<string | undefined>();

  /** `renames` has new sheet names by the old ones in lower case. */
  constructor(book: WorkbookSource, renames: ReadonlyMap<string, string>, warn: Warn) {
    this.#book = book;
    this.#renames = renames;
    this.#warn = warn;
  }

  /** From column A to the last cell that has a value or a look of its own. */
  cells({ index, cols, values, styles, details }: Row, sheet: string): JsonCell[] {
    const cells: JsonCell[] = [];
    for (const [i, col] of cols.entries()) {
      const [value, detail] = [values[i], details?.[i]];
      if (value === null && styles[i] === 0 && !detail?.formula) continue;
      const { format, isDate } = this.#look(styles[i]);
      const cell = this.#contents(value, isDate);
      if (detail?.formula) cell.formula = this.portable(detail.formula);
      if (cell.formula) {
        cell.array_range = detail?.arrayRange && rangeName({ ...detail.arrayRange, top: index, left: col });
        if (typeof value === 'string' && looksNumeric(value)) cell.text_result = true;
      } else if (detail?.formula) this.#warnDropped(detail.formula, { sheet, cell: cellName(index, col) });
      cell.format = format;
      while (cells.length < col) cells.push({});
      cells.push(cell);
    }
    return cells;
  }

  /** The formula for a template; undefined if it cannot be written, or needs a table or another workbook. */
  portable(formula: string): string | undefined {
    if (formula.replace(/"[^"]*"/g, '').includes('[')) return undefined;
    try {
      this.#formulas.store(formula);
    } catch {
      return undefined;
    }
    return renameSheets(formula, this.#renames);
  }

  #warnDropped(formula: string, place: Place): void {
    if (this.#warnedSheets.has(place.sheet)) return;
    this.#warnedSheets.add(place.sheet);
    const reason = `${quote(formula)} refers to a table or another workbook, or cannot be parsed`;
    this.#warn('NOT_CARRIED', `${reason}; it and others like it are replaced by their results`, place);
  }

  #look(id: number): Look {
    const style = this.#book.styles[id] ?? this.#book.styles[0];
    this.#looks[id] ??= {
      format: describeStyle(style, this.#warn),
      isDate: ['date', 'time'].includes(formatKind(style.numberFormat)),
    };
    return this.#looks[id];
  }

  #contents(value: StoredValue, isDate: boolean): JsonCell {
    if (value === null) return {};
    if (value instanceof CellError) return { contents: value.code, type: 'error' };
    if (typeof value !== 'number') return { contents: value, type: typeof value === 'string' ? 'string' : 'boolean' };
    const { date1904 } = this.#book;
    if (isDate && value >= 0 && value < END_OF_TIME - EPOCH_GAP * Number(date1904)) {
      const text = textOf(new Date(serialToMillis(value, date1904)));
      // A serial that is finer than a millisecond stays a number, so that nothing is lost.
      if (isoToSerial(text, date1904) === value) return { contents: text, type: 'date_time' };
    }
    return { contents: value, type: 'number' };
  }
}
