// BIFF streams from records, for what no writer at hand produces.
import { RecordId as Id } from '../../formats/xls/records.js';
import { compound, f64, join, u8, u16, u32 } from './containers.js';

export function record(id: number, ...fields: Buffer[]): Buffer {
  const data = Buffer.concat(fields);
  return join(u16(id, data.length), data);
}

export const latin1 = (text: string) => Buffer.from(text, 'latin1');
export const utf16 = (text: string) => Buffer.from(text, 'utf16le');
/** An XLUnicodeString. */
export const text = (value: string) => join(u16(value.length), u8(1), utf16(value));
export const cell = (id: number, row: number, col: number, ...fields: Buffer[]) =>
  record(id, u16(row, col, 0), ...fields);
export const number = (row: number, col: number, value: number) => cell(Id.Number, row, col, f64(value));
export const formula = (row: number, col: number, result: Buffer, tokens: Buffer, extra = u8()) =>
  cell(Id.Formula, row, col, result, u16(0, 0, 0, tokens.length), tokens, extra);
export const bof = (kind: number, version = 0x600) => record(Id.BOF, u16(version, kind, 0, 0));
export const END = record(Id.EOF);

interface Book {
  version?: number;
  globals?: Buffer[];
  /** By name. `type` is BoundSheet8's: 0 a worksheet, 1 macros, 2 a chart. */
  more?: Record<string, { type?: number; records?: Buffer[] }>;
}

/** A workbook stream whose first sheet, Data, has these records. */
export function biff(records: Buffer[], { version = 0x600, globals = [], more = {} }: Book = {}): Buffer {
  const sheets: [string, { type?: number; records?: Buffer[] }][] = [['Data', { records }], ...Object.entries(more)];
  const bodies = sheets.map(([, { type = 0, records = [] }]) =>
    Buffer.concat([bof([0x10, 0x40, 0x20][type], version), ...records, END]),
  );
  const head = (start: number): Buffer => {
    const entries = sheets.map(([name, { type = 0 }], i) => {
      const position = start + Buffer.concat(bodies.slice(0, i)).length;
      const flags = version === 0x600 ? u8(0) : u8();
      return record(Id.BoundSheet8, u32(position), u8(0, type, name.length), flags, latin1(name));
    });
    return Buffer.concat([bof(0x05, version), record(Id.XF, Buffer.alloc(20)), ...globals, ...entries, END]);
  };
  return join(head(head(0).length), ...bodies);
}

export const xls = (records: Buffer[], book?: Book) => compound({ Workbook: biff(records, book) });

/** An Excel 95 workbook in Cyrillic, with a note and a formula. */
export function excel95(): Buffer {
  const greeting = u8(0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2);
  const records = [
    cell(Id.Label, 0, 0, u16(6), greeting),
    number(0, 1, 21),
    formula(0, 2, f64(42), join(u8(0x44), u16(0xc000), u8(1, 0x1e), u16(2), u8(0x05))),
    record(Id.Note, u16(0, 1, 6), greeting),
  ];
  return biff(records, { version: 0x500, globals: [record(Id.CodePage, u16(1251))] });
}
