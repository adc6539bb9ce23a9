import type { StoredValue } from '../model/cell.js';
import type { Row } from '../model/row.js';
import { filledLength, TEXT_CHUNK_LENGTH, type TextTable } from '../model/text-table.js';

export interface DelimitedOptions {
  delimiter: string;
  /** Shorter records are padded to this many fields. */
  width: number;
  crlf?: boolean;
  bom?: boolean;
  /** Turns the guard on: text that a spreadsheet would run gets an apostrophe, and this is told its cell. */
  onGuard?: (row: number, col: number) => void;
}

const LIKE_FORMULA = /^[\t\r\n]*[=+\-@]/;
/** A displayed number may have a sign, but its format may also spell a call or a link to another program. */
const NUMBER_LIKE_FORMULA = /^[\t\r\n]*(?:[=@]|[+-].*[(|!])/s;

/** Matches a field that needs quotes. Readers that guess the delimiter would split at its rivals, and trim spaces. */
function quotingPattern(delimiter: string): RegExp {
  const own = [...delimiter].map((char) => `\\u{${char.codePointAt(0)?.toString(16)}}`).join('');
  return new RegExp(delimiter === '\t' ? '["\\r\\n\\t]' : `["\\r\\n\\t;${own}]|^ `, 'u');
}

/** Writes UTF-8 with the quoting of RFC 4180, a record for each sheet row. An empty row is an empty line. */
export async function* encodeDelimited(table: TextTable, options: DelimitedOptions): AsyncGenerator<Uint8Array> {
  const { delimiter, width, onGuard } = options;
  const newline = options.crlf ? '\r\n' : '\n';
  const needsQuotes = quotingPattern(delimiter);
  const splitsNumbers = /[\w.+-]/.test(delimiter);

  function field(row: Row, at: number): string {
    const value: StoredValue = table.spell(row, at);
    if (typeof value === 'number' && !splitsNumbers) return `${value}`;
    if (value === null) return '';
    let text = typeof value === 'boolean' ? (value ? 'TRUE' : 'FALSE') : `${value}`;
    if (onGuard && text.charCodeAt(0) <= 0x40) {
      if ((typeof row.values[at] === 'number' ? NUMBER_LIKE_FORMULA : LIKE_FORMULA).test(text)) {
        onGuard(row.index, row.cols[at]);
        text = `'${text}`;
      }
    }
    return needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  let text = options.bom ? '\ufeff' : '';
  let nextRow = 0;
  for await (const rows of table.batches) {
    for (const row of rows) {
      if (row.index > nextRow) text += newline.repeat(row.index - nextRow);
      nextRow = row.index + 1;
      const { cols } = row;
      let col = 0;
      for (let at = 0, length = filledLength(row); at < length; at++) {
        const gap = cols[at] - col;
        text += (gap === 1 ? delimiter : delimiter.repeat(gap)) + field(row, at);
        col = cols[at];
      }
      text += col + 1 < width ? delimiter.repeat(width - col - 1) + newline : newline;
      if (text.length < TEXT_CHUNK_LENGTH) continue;
      yield Buffer.from(text);
      text = '';
    }
  }
  if (text !== '') yield Buffer.from(text);
}
