import { unlessDamaged } from '../../io/tolerance.js';
import type { TextRun } from '../../model/cell.js';
import { overLimit } from '../../model/limits.js';
import type { ReadContext } from '../../model/source.js';
import { DEFAULT_STYLE, type Font, type Style } from '../../model/style.js';
import { builtinFormat, LAST_BUILTIN_ID } from '../../number/builtin.js';
import { DEFAULT_XF, SKIPPED_FONT } from '../codes.js';
import { RecordId } from '../records.js';
import type { Colors } from './colors.js';
import { bit, bits, type Fields, type FontRun } from './fields.js';
import { extend, legacyLookOf, lookOf, readFont, XF_SIZE } from './xf.js';

/** By `istyBuiltIn` (ECMA-376 Part 1, 18.8.7). The second and third take a level. */
const BUILTIN_STYLES = [
  'Normal',
  'RowLevel_',
  'ColLevel_',
  'Comma',
  'Currency',
  'Percent',
  'Comma [0]',
  'Currency [0]',
  'Hyperlink',
  'Followed Hyperlink',
];

/** MS-OSHARED 2.4.3, MsoCrc32Compute. */
function officeCrc(crc: number, bytes: Buffer): number {
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let i = 0; i < 8; i++) crc = (crc << 1) ^ (crc < 0 ? 0xaf : 0);
  }
  return crc;
}

/** A workbook's fonts, number formats and XF records, as the model's styles. */
export class Styles {
  readonly all: Style[];
  readonly #context: ReadContext;
  readonly #fonts: Font[];
  readonly #formats = new Map<number, string>();
  readonly #defaultXf: number;
  #warnedOfUnknownXf = false;

  /** `records` gives the workbook's records of one kind. */
  constructor(records: (id: number) => Fields[], colors: Colors, context: ReadContext) {
    const { limits, warn } = context;
    this.#context = context;
    const [fonts, formats, xfs] = [RecordId.Font, RecordId.Format, RecordId.XF].map(records);
    if (Math.max(fonts.length, formats.length, xfs.length) > limits.styles) {
      throw overLimit(limits, 'styles', 'the number of styles');
    }
    this.#fonts = fonts.map(
      (font) => unlessDamaged('a font', warn, () => readFont(font, colors)) ?? DEFAULT_STYLE.font,
    );
    for (const format of formats) unlessDamaged('a number format', warn, () => this.#readFormat(format));
    const names = new Map<number, string>();
    for (const style of records(RecordId.Style)) unlessDamaged('a style name', warn, () => readStyleName(style, names));
    this.all = xfs.map((xf) => this.#readXf(xf, colors, names));

    // Excel 2003 and other programs keep extensions that they do not update, which a checksum gives away (2.4.354).
    const checksum = records(RecordId.XFCRC).find(({ remaining }) => remaining >= 20);
    if (!checksum || checksum.bytes.readInt32LE(16) === xfs.reduce((crc, { bytes }) => officeCrc(crc, bytes), 0)) {
      for (const extension of records(RecordId.XFExt)) {
        unlessDamaged("a style's exact colour", warn, () =>
          extend(this.all[extension.skip(14).u16()] ?? {}, extension.skip(2), colors),
        );
      }
    }

    if (this.all.length === 0) this.all.push(DEFAULT_STYLE);
    this.#defaultXf = this.all.length > DEFAULT_XF ? DEFAULT_XF : 0;
    [this.all[0], this.all[this.#defaultXf]] = [this.all[this.#defaultXf], this.all[0]];
  }

  /** The position in `all` of an XF. */
  position(xf: number): number {
    if (xf === this.#defaultXf) return 0;
    if (xf < this.all.length) return xf || this.#defaultXf;
    if (!this.#warnedOfUnknownXf && xf !== DEFAULT_XF) {
      this.#warnedOfUnknownXf = true;
      this.#context.warn('DAMAGED_PART', `style ${xf} is used but not defined, so the default style takes its place`);
    }
    return 0;
  }

  numberFormat(id: number): Pick<Style, 'numberFormat' | 'numberFormatId'> {
    const numberFormat = this.#formats.get(id);
    if (numberFormat !== undefined) return { numberFormat };
    return { numberFormat: builtinFormat(id), numberFormatId: id <= LAST_BUILTIN_ID ? id : 0 };
  }

  /** Undefined if no font takes over within the text. */
  textRuns(text: string, fontRuns: FontRun[]): TextRun[] | undefined {
    const runs: TextRun[] = [];
    let [start, font]: [number, Font | undefined] = [0, undefined];
    for (const [next, index] of fontRuns) {
      if (next < start || next >= text.length) continue;
      if (next > start) runs.push({ text: text.slice(start, next), ...(font && { font }) });
      [start, font] = [next, this.#font(index)];
    }
    return font && [...runs, { text: text.slice(start), font }];
  }

  #font(index: number): Font {
    return this.#fonts[index > SKIPPED_FONT ? index - 1 : index] ?? this.#fonts[0] ?? DEFAULT_STYLE.font;
  }

  /** 2.4.126. */
  #readFormat(fields: Fields): void {
    const [id, code] = [fields.u16(), fields.legacyText ? fields.shortText() : fields.text()];
    // Format 0 is General, which a translated Excel spells in its own language.
    if (id !== 0 && code !== '') this.#formats.set(id, /^general$/i.test(code) ? 'General' : code);
  }

  #readXf({ bytes, legacyText }: Fields, colors: Colors, names: Map<number, string>): Style {
    const xf = Buffer.concat([bytes], XF_SIZE);
    const flags = xf.readUInt16LE(4);
    const name = bit(flags, 2) ? undefined : names.get(bits(flags, 4, 12));
    return {
      ...this.numberFormat(xf.readUInt16LE(2)),
      font: this.#font(xf.readUInt16LE(0)),
      ...(legacyText ? legacyLookOf(xf, colors) : lookOf(xf, colors)),
      locked: bit(flags, 0),
      hidden: bit(flags, 1),
      ...(bit(flags, 3) && { quotePrefix: true }),
      ...(name !== undefined && { name }),
    };
  }
}

/** 2.4.269. */
function readStyleName(fields: Fields, names: Map<number, string>): void {
  const flags = fields.u16();
  let name: string | undefined;
  if (bit(flags, 15)) name = BUILTIN_STYLES[fields.u8()]?.replace(/_$/, () => `_${fields.u8() + 1}`);
  else name = fields.legacyText ? fields.shortText() : fields.text();
  if (name) names.set(bits(flags, 0, 12), name);
}
