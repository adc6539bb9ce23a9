import { Cursor } from '../../io/cursor.js';
import { unlessDamaged } from '../../io/tolerance.js';
import { type Anchor, type Comment, type SheetImage, type SheetLayout, spanAt } from '../../model/layout.js';
import { DEFAULT_COLUMN_WIDTH, widthToPixels } from '../../model/units.js';
import { RecordId, XLS_COLUMNS } from '../records.js';
import { Escher, type EscherRecord, escherRecords } from './escher.js';
import { beforeNul, bit, Fields } from './fields.js';
import type { Globals } from './globals.js';
import { bitmapFile, type Picture } from './pictures.js';
import type { RowSettings } from './row-settings.js';
import { u16 } from './stream.js';

/** The `ot` of an object (MS-XLS 2.5.143, FtCmo). */
const Kind = {
  Group: 0x00,
  Chart: 0x05,
  Button: 0x07,
  Picture: 0x08,
  FirstControl: 0x0b,
  Dropdown: 0x14,
  Note: 0x19,
} as const;
const FT_CMO = 0x15;
const FT_CMO_SIZE = 0x12;
/** Shape properties (MS-ODRAW 2.3.23.5 and 2.3.4.2). */
const PICTURE_NUMBER = 0x0104;
const DESCRIPTION = 0x0381;
const ANCHOR_SIZE = 16;
const BITMAP_FORMAT = 9;
/** The row of an Excel 5 Note record that carries on the one before. */
const MORE_NOTE = 0xffff;
const PIXELS_PER_POINT = 96 / 72;

/** What an Obj record and its shape say together. */
interface SheetObject {
  kind: number;
  /** Excel made it itself, as the arrow of a filter or a list. */
  automatic?: boolean;
  anchor?: Buffer;
  picture?: Picture;
  pictureNumber?: number;
  description?: string;
}

/** Gathers a sheet's drawing objects, which give its comments and pictures (2.1.7.20.5, OBJECTS). */
export class DrawingReader {
  readonly #globals: Globals;
  readonly #escher: Buffer[] = [];
  /** In the order of their shapes. */
  readonly #objects: SheetObject[] = [];
  /** Those of Excel 5, which have no shape. Some programs write them in later files too. */
  readonly #legacyObjects: SheetObject[] = [];
  readonly #texts = new Map<number, string>();
  readonly #notes: { note: Omit<Comment, 'text'>; text: number | Buffer[] }[] = [];
  #lastId = 0;

  constructor(globals: Globals) {
    this.#globals = globals;
  }

  static takes(id: number): boolean {
    return [RecordId.MsoDrawing, RecordId.Obj, RecordId.TxO, RecordId.Note, RecordId.ImData].some((own) => own === id);
  }

  /** Once a drawing outgrows one record, Excel puts the rest in Continue records after each Obj and TxO. */
  add(id: number, pieces: Buffer[]): void {
    let used = 0;
    if (id === RecordId.Obj) used = this.#addObject(new Fields([pieces[0]]));
    else if (id === RecordId.TxO) used = this.#addText(pieces);
    else if (id === RecordId.Note) used = this.#addNote(new Fields([pieces[0]], this.#globals.legacyText));
    else if (id === RecordId.ImData) used = this.#addBitmap(pieces);
    for (const piece of pieces.slice(used)) this.#escher.push(piece);
  }

  /** Needs the layout's columns. */
  async finish(layout: SheetLayout, rows: RowSettings, unmodelled: Set<string>): Promise<void> {
    const { legacyText, context } = this.#globals;
    layout.comments = this.#notes.map(({ note, text }) => ({
      ...note,
      text: (typeof text === 'number' ? this.#texts.get(text) : legacyText?.(Buffer.concat(text))) ?? '',
    }));
    unlessDamaged('a drawing', context.warn, () => this.#readShapes());
    for (const object of [...this.#objects, ...this.#legacyObjects]) {
      const { kind, anchor, pictureNumber, description } = object;
      const picture =
        pictureNumber && kind === Kind.Picture ? (await this.#globals.pictures())[pictureNumber - 1] : object.picture;
      if (picture && anchor) layout.images.push({ ...picture, ...placement(anchor, layout, rows), description });
      else if (kind !== Kind.Note && kind !== Kind.Group && !object.automatic) unmodelled.add(nounFor(object));
    }
  }

  /** 2.4.181. Like the other adders, it returns how many pieces were its own. */
  #addObject(fields: Fields): number {
    const isLegacy =
      this.#globals.legacyText || u16(fields.bytes, 0) !== FT_CMO || u16(fields.bytes, 2) !== FT_CMO_SIZE;
    const [kind, id, flags] = [fields.skip(4).u16(), fields.u16(), fields.u16()];
    this.#lastId = id;
    const automatic = kind === Kind.Dropdown && bit(flags, 8);
    if (isLegacy) this.#legacyObjects.push({ kind, automatic, anchor: fields.take(ANCHOR_SIZE) });
    else this.#objects.push({ kind, automatic });
    return 1;
  }

  /** 2.4.329: the characters and then their fonts follow in Continue records. */
  #addText(pieces: Buffer[]): number {
    const [length, runsSize] = [u16(pieces[0], 10), u16(pieces[0], 12)];
    if (length === 0) return 1;
    let used = 1;
    for (let left = length; left > 0 && used < pieces.length; used++) {
      left -= (pieces[used].length - 1) >> (pieces[used][0] & 1);
    }
    // Each piece starts with flags, as if the characters began at the end of an empty one.
    const fields = new Fields([Buffer.of(0), ...pieces.slice(1, used)]);
    const text = unlessDamaged('a comment', this.#globals.context.warn, () => fields.characters(length));
    this.#texts.set(this.#lastId, text ?? '');
    for (let left = runsSize; left > 0 && used < pieces.length; used++) left -= pieces[used].length;
    return used;
  }

  /** 2.4.179. Before Excel 97 the text is in the record. */
  #addNote(fields: Fields): number {
    const [row, col, flags] = [fields.u16(), fields.u16() % XLS_COLUMNS, fields.u16()];
    if (fields.legacyText) {
      const [last, text] = [this.#notes.at(-1)?.text, fields.take(Math.min(flags, fields.remaining))];
      if (row === MORE_NOTE && Array.isArray(last)) last.push(text);
      else this.#notes.push({ note: { row, col }, text: [text] });
    } else {
      const [text, author] = [fields.u16(), fields.remaining > 2 ? fields.text() : ''];
      this.#notes.push({
        note: { row, col, ...(author && { author }), ...(bit(flags, 1) && { visible: true }) },
        text,
      });
    }
    return 1;
  }

  #addBitmap(pieces: Buffer[]): number {
    const fields = new Fields(pieces);
    const object = this.#legacyObjects.at(-1);
    if (object && fields.u16() === BITMAP_FORMAT)
      object.picture = { type: 'bmp', data: bitmapFile(fields.take(fields.skip(2).u32())) };
    return pieces.length;
  }

  /** Each shape ends with a mark that stands for the next Obj record. */
  #readShapes(): void {
    let shape: Partial<SheetObject> = {};
    let position = 0;
    for (const record of escherRecords(Buffer.concat(this.#escher))) {
      const { type, data } = record;
      if (type === Escher.Shape) shape = {};
      else if (type === Escher.Properties) readProperties(record, shape);
      else if (type === Escher.ClientAnchor && data.length >= 2 + ANCHOR_SIZE) shape.anchor = data.subarray(2);
      else if (type === Escher.ClientData) Object.assign(this.#objects[position++] ?? {}, shape);
    }
  }
}

/** MS-ODRAW 2.2.9: a table of ids and values, then the data of those whose value is a size. */
function readProperties({ instance, data }: EscherRecord, shape: Partial<SheetObject>): void {
  const table = new Cursor(data, 'a shape');
  for (let left = instance, at = instance * 6; left > 0; left--) {
    const [flags, value] = [table.u16(), table.u32()];
    const id = flags & 0x3fff;
    if (id === PICTURE_NUMBER) shape.pictureNumber = value;
    if (!bit(flags, 15)) continue;
    if (id === DESCRIPTION) shape.description = beforeNul(data.toString('utf16le', at, at + value)) || undefined;
    at += value;
  }
}

function nounFor({ kind, anchor }: SheetObject): string {
  if (kind === Kind.Chart) return 'charts';
  if (kind === Kind.Picture && anchor) return 'linked or vector pictures';
  return kind === Kind.Button || (kind >= Kind.FirstControl && kind <= Kind.Dropdown) ? 'form controls' : 'shapes';
}

/** Offsets are in 1024ths of a column and 256ths of a row (MS-XLS 2.5.193). */
function placement(anchor: Buffer, layout: SheetLayout, rows: RowSettings): Pick<SheetImage, 'from' | 'extent'> {
  const corner = (at: number): Anchor => {
    const [col, row] = [Math.min(u16(anchor, at), XLS_COLUMNS), u16(anchor, at + 4)];
    const span = spanAt(layout.columns, col);
    const width = span?.hidden ? 0 : widthToPixels(span?.width ?? layout.defaultColumnWidth ?? DEFAULT_COLUMN_WIDTH);
    const [across, down] = [Math.min(1, u16(anchor, at + 2) / 1024), Math.min(1, u16(anchor, at + 6) / 256)];
    return { row, col, x: Math.round(width * across), y: Math.round(rows.height(row) * PIXELS_PER_POINT * down) };
  };
  return { from: corner(0), extent: { to: corner(8) } };
}
