import { checkSignal } from '../model/errors.js';
import { once } from '../model/once.js';
import type { Row } from '../model/row.js';
import type { ReadOptions, SheetSource, WorkbookSource } from '../model/source.js';
import { openRows, openTest } from './cells/open-rows.js';
import type { CalculationContext, CalculationOptions, Engine } from './evaluate/engine.js';

/**
 * The same workbook, with a value worked out for each formula that has no stored result. The evaluator is
 * loaded, and a sheet copied for it, only when such a formula turns up.
 */
export function withCalculation(
  book: WorkbookSource,
  context: CalculationContext,
  options: CalculationOptions = {},
): WorkbookSource {
  let started: Promise<Engine> | undefined;
  const start = (): Promise<Engine> => {
    started ??= import('./evaluate/engine.js').then(({ Engine }) => new Engine(book, context, options));
    return started;
  };

  async function* batches(sheet: SheetSource, position: number, read: ReadOptions = {}): AsyncGenerator<Row[]> {
    for await (const batch of openRows(sheet, read, openTest(book, options.ignoreStored))) {
      checkSignal(context.signal);
      if (!read.shapeOnly && batch.some(({ open }) => open)) await (await start()).fill(position, batch);
      yield batch.map(({ row }) => (read.formulas ? row : withoutFormulas(row)));
    }
  }

  const sheets = book.sheets.map((sheet, position) =>
    overlay(sheet, {
      batches: (read?: ReadOptions) => batches(sheet, position, read),
      columns: () => sheet.columns(),
      layout: () => sheet.layout(),
    }),
  );
  const close = once(async (): Promise<void> => {
    try {
      (await started)?.close();
    } finally {
      await book.close();
    }
  });
  return overlay(book, { sheets, close });
}

/** Spreading would lose the getters of a source that is a class, and freeze those that change as it is read. */
function overlay<T extends object>(inner: T, changes: Partial<T>): T {
  return new Proxy({} as T, {
    get: (_, key) => Reflect.get(Object.hasOwn(changes, key) ? changes : inner, key),
    has: (_, key) => key in inner,
    ownKeys: () => [...new Set([...Object.keys(inner), ...Object.keys(changes)])],
    getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
  });
}

function withoutFormulas(row: Row): Row {
  if (!row.details) return row;
  const details = row.details.map((detail) => {
    if (!(detail?.runs || detail?.rawText !== undefined)) return undefined;
    const { formula: _formula, arrayRange: _range, ...rest } = detail;
    return rest;
  });
  return { ...row, details: details.some(Boolean) ? details : undefined };
}
