import { bufferSource } from '../../io/byte-source.js';
import type { Cursor } from '../../io/cursor.js';
import { dropDamaged } from '../../io/tolerance.js';
import { DEFAULT_PALETTE, toRgb } from '../../model/palette.js';
import type { ReadContext } from '../../model/source.js';
import type { Color } from '../../model/style.js';
import { applyTint, readThemeColors } from '../../theme/colors.js';
import { FIXED_COLORS } from '../codes.js';

/** MS-XLS 2.5.279, XColorType. */
const ColorType = { Indexed: 1, Rgb: 2, Themed: 3 } as const;
/** The header and version that come before a Theme record's package (2.4.326). */
const THEME_HEAD_SIZE = 16;

/** Resolves the ways a workbook names a colour. */
export class Colors {
  readonly palette = [...DEFAULT_PALETTE];
  #theme = readThemeColors(undefined);

  /** 2.4.188. */
  readPalette(fields: Cursor): void {
    const end = Math.min(FIXED_COLORS + fields.u16(), this.palette.length);
    for (let index = FIXED_COLORS; index < end; index++) this.palette[index] = rgbOf(fields.u32());
  }

  /** A theme other than Office's first is stored as a zip package of DrawingML. */
  async readTheme(record: Buffer, { limits, warn }: ReadContext): Promise<void> {
    if (record.length <= THEME_HEAD_SIZE) return;
    const [{ ZipArchive }, { parseTree }] = await Promise.all([
      import('../../zip/archive.js'),
      import('../../xml/tree.js'),
    ]);
    try {
      const archive = await ZipArchive.open(bufferSource(record.subarray(THEME_HEAD_SIZE)), limits);
      const entry = archive.entries.find(({ name }) => /\/theme\d*\.xml$/i.test(name));
      if (entry) this.#theme = readThemeColors(await parseTree(archive.read(entry), limits, entry.name));
    } catch (error) {
      dropDamaged(error, 'the theme', warn);
    }
  }

  /** Undefined for the indexes past the palette, which are automatic and system colours (2.5.161, Icv). */
  indexed(index: number): Color | undefined {
    return index < this.palette.length ? { rgb: this.palette[index], index } : undefined;
  }

  /** 2.5.155, FullColorExt. */
  readFull(fields: Cursor): Color | undefined {
    const [type, tint, value] = [fields.u16(), fields.i16() / 0x7fff, fields.u32()];
    return this.#resolve(type, value, tint);
  }

  /** 2.5.21, CFColor. */
  readRuleColor(fields: Cursor): Color | undefined {
    return this.#resolve(fields.u32(), fields.u32(), fields.f64());
  }

  #resolve(type: number, value: number, tint: number): Color | undefined {
    let color: Color | undefined;
    if (type === ColorType.Indexed) color = this.indexed(value);
    else if (type === ColorType.Rgb) color = { rgb: rgbOf(value) };
    else if (type === ColorType.Themed && value < this.#theme.length) color = { rgb: this.#theme[value] };
    return color && tint !== 0 && Math.abs(tint) <= 1 ? { rgb: applyTint(color.rgb, tint) } : color;
  }
}

/** 2.5.177, LongRGB. */
function rgbOf(value: number): string {
  return toRgb(value & 0xff, (value >>> 8) & 0xff, (value >>> 16) & 0xff);
}
