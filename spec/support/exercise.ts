import assert from 'node:assert/strict';
import { type Input, openWorkbook, type ReaderOptions } from '../../lib/reader/index.js';

/** Rows, cells and records after which a sheet is left, since one far cell makes a million rows. */
const ENOUGH = 2000;
const GETTER =
  /^(get_(?!cell|next)|is_|has_|m(in|ax)_|(row|col)(_range)?$|value|unformatted|xml_value|type|formula|merge_)/;

const getters = new Map<object, string[]>([[Object.prototype, []]]);

/** The methods of a class that take no argument and change nothing. */
function gettersOf(type: object): string[] {
  if (!getters.has(type)) {
    const own = Object.getOwnPropertyNames(type).filter((name) => GETTER.test(name) && type[name].length === 0);
    getters.set(type, [...own, ...gettersOf(Object.getPrototypeOf(type))]);
  }
  return getters.get(type);
}

function isSound(value: unknown): boolean {
  if (typeof value === 'object' && value !== null) return Object.values(value).every(isSound);
  return typeof value !== 'number' || Number.isFinite(value);
}

async function callGetters(object: object): Promise<void> {
  for (const name of gettersOf(Object.getPrototypeOf(object))) {
    const answer = object[name]();
    if (!isSound(answer instanceof Promise ? await answer : answer)) assert.fail(`${name} gave NaN or Infinity`);
  }
}

async function drain(items: AsyncIterable<object>): Promise<void> {
  let count = 0;
  for await (const item of items) {
    assert.ok(!Object.values(item).some((value) => value === undefined || Number.isNaN(value)), 'a value is missing');
    if (++count === ENOUGH) break;
  }
}

/** Reads all that the public API can tell of a workbook. */
export async function exercise(input: Input, options: ReaderOptions = {}): Promise<void> {
  const book = await openWorkbook(input, { on_warning() {}, ...options });
  try {
    for (const sheet of book.worksheets()) {
      await drain(sheet.rows());
      await drain(sheet.records({ formatted: true }));
      for (let count = 0; count < ENOUGH; count++) {
        const cell = await sheet.get_next_value();
        if (cell === 'EOF') break;
        await callGetters(cell);
      }
      await callGetters(sheet);
    }
    await callGetters(book);
  } finally {
    await book.close();
  }
}
