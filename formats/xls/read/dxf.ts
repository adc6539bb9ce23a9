import { FILL_PATTERNS, type Fill, type Font, SCRIPTS, type StyleChange } from '../../model/style.js';
import { DxfHas, DxfKeeps, TWIPS_PER_POINT } from '../codes.js';
import type { Colors } from './colors.js';
import { bit, bits, Fields } from './fields.js';
import type { Globals } from './globals.js';
import { borderOf, extend, LEAST_BOLD_WEIGHT, underlineOf } from './xf.js';

const FONT_SIZE = 118;
const UNSET = 0xffffffff;

/** 2.5.93, DXFFntD. */
function fontChange(block: Buffer, colors: Colors): Partial<Font> {
  const [twips, flags, , , color, , keeps, keepsScript, keepsUnderline, keepsWeight] = Array.from(
    { length: 10 },
    (_, i) => block.readUInt32LE(64 + i * 4),
  );
  const weight = block.readInt16LE(72);
  return {
    ...(twips !== UNSET && twips !== 0 && { size: twips / TWIPS_PER_POINT }),
    ...(!keepsWeight && weight > 0 && { bold: weight >= LEAST_BOLD_WEIGHT }),
    ...(!bit(keeps, 1) && { italic: bit(flags, 1) }),
    ...(!bit(keeps, 7) && { strike: bit(flags, 7) }),
    ...(!keepsScript && { script: SCRIPTS[block.readUInt16LE(74)] ?? 'baseline' }),
    ...(!keepsUnderline && { underline: underlineOf(block[76]) }),
    ...(colors.indexed(color) && { color: colors.indexed(color) }),
  };
}

/** 2.5.102, DXFPat. */
function fillChange(block: number, flags: number, colors: Colors): Fill {
  return {
    pattern: bit(flags, DxfKeeps.pattern) ? 'solid' : (FILL_PATTERNS[bits(block, 10, 6)] ?? 'solid'),
    foreground: bit(flags, DxfKeeps.foreground) ? undefined : colors.indexed(bits(block, 16, 7)),
    background: bit(flags, DxfKeeps.background) ? undefined : colors.indexed(bits(block, 23, 7)),
  };
}

function readBlocks(fields: Fields, { colors, styles }: Globals): StyleChange {
  const [flags, more] = [fields.u32(), fields.u16()];
  const style: StyleChange = {};
  if (bit(flags, DxfHas.Number)) {
    style.numberFormat = bit(more, 0)
      ? new Fields([fields.take(fields.u16() - 2)]).text()
      : styles.numberFormat(fields.skip(1).u8()).numberFormat;
  }
  if (bit(flags, DxfHas.Font)) style.font = fontChange(fields.take(FONT_SIZE), colors);
  if (bit(flags, DxfHas.Alignment)) fields.skip(8);
  if (bit(flags, DxfHas.Border)) {
    const border = borderOf(fields.u32(), fields.u32(), colors);
    const changed = (['left', 'right', 'top', 'bottom'] as const).filter((side) => !bit(flags, DxfKeeps[side]));
    style.border = Object.fromEntries(changed.map((side) => [side, border[side]]));
  }
  if (bit(flags, DxfHas.Fill)) style.fill = fillChange(fields.u32(), flags, colors);
  if (bit(flags, DxfHas.Protection)) fields.skip(2);
  return style;
}

/** Here, unlike in a cell's style, a solid fill shows its background colour. */
function withSolidFillFirst(style: StyleChange): StyleChange {
  const { fill } = style;
  if (fill?.pattern === 'solid') style.fill = { pattern: 'solid', foreground: fill.background ?? fill.foreground };
  return style;
}

/** What a conditional format changes. */
export function readStyleChange(fields: Fields, globals: Globals): StyleChange {
  return withSolidFillFirst(readBlocks(fields, globals));
}

/** The same with a size before it and exact colours after it (2.5.96, DXFN12). */
export function readExtendedStyleChange(record: Fields, globals: Globals): StyleChange | undefined {
  const size = record.u32();
  const fields = new Fields([record.take(size || 2)]);
  if (size === 0) return undefined;
  const style = readBlocks(fields, globals);
  if (fields.remaining >= 8) extend(style, fields.skip(6), globals.colors);
  return withSolidFillFirst(style);
}
