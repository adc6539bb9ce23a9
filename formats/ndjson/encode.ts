import type { StoredValue } from '../model/cell.js';
import type { Row } from '../model/row.js';
import { filledLength, TEXT_CHUNK_LENGTH, type TextTable } from '../model/text-table.js';

/** The keys of the objects. */
export interface Keys {
  /** The columns that every object has, ascending. Another gets a key only where it has a value. */
  columns: readonly number[];
  nameAt(col: number): string;
}

function json(value: StoredValue): string {
  if (typeof value === 'number') return `${value}`;
  return value === null || value === '' ? 'null' : JSON.stringify(value);
}

function arrayWriter(table: TextTable): (row: Row) => string {
  return (row) => {
    let text = '';
    let next = 0;
    for (let at = 0, length = filledLength(row); at < length; at++) {
      text += `${at > 0 ? ',' : ''}${'null,'.repeat(row.cols[at] - next)}${json(table.spell(row, at))}`;
      next = row.cols[at] + 1;
    }
    return `[${text}]\n`;
  };
}

/** The text is put together by hand: an object would reorder keys that look like numbers, and cost more. */
function objectWriter(table: TextTable, { columns, nameAt }: Keys): (row: Row) => string {
  const labels = columns.map((col, i) => `${i > 0 ? ',' : ''}${JSON.stringify(nameAt(col))}:`);
  return (row) => {
    const { cols, values } = row;
    let [text, extras] = ['', ''];
    let key = 0;
    for (let at = 0; at < cols.length; at++) {
      while (key < columns.length && columns[key] < cols[at]) text += `${labels[key++]}null`;
      if (columns[key] === cols[at]) text += labels[key++] + json(table.spell(row, at));
      else if (values[at] !== null && values[at] !== '') {
        extras += `,${JSON.stringify(nameAt(cols[at]))}:${json(table.spell(row, at))}`;
      }
    }
    while (key < columns.length) text += `${labels[key++]}null`;
    return `{${text}${text === '' ? extras.slice(1) : extras}}\n`;
  };
}

/** Writes a line of JSON for each row: an object, or without `keys` an array. An empty cell is `null`. */
export async function* encodeNdjson(table: TextTable, keys?: Keys): AsyncGenerator<Uint8Array> {
  const line = keys ? objectWriter(table, keys) : arrayWriter(table);
  let text = '';
  for await (const rows of table.batches) {
    for (const row of rows) {
      text += line(row);
      if (text.length < TEXT_CHUNK_LENGTH) continue;
      yield Buffer.from(text);
      text = '';
    }
  }
  if (text !== '') yield Buffer.from(text);
}
