import { FILL_PATTERNS, type Font, SCRIPTS, type StyleChange, UNDERLINE_CODES } from '../../model/style.js';
import { DxfHas, DxfKeeps } from '../codes.js';
import { Bytes } from './bytes.js';
import { Automatic, type Palette } from './palette.js';
import { borderWords, weightOf } from './xf.js';

const KEEPS_EVERYTHING = 0x3fffff;
const UNSET = -1;
/** The bits of outline and shadow, which a rule never changes. */
const KEEPS_EFFECTS = 0x18;

/** MS-XLS 2.5.93, DXFFntD. As in xlsx, a rule cannot change a font's name or size. */
function writeFontChange(out: Bytes, font: Partial<Font>, palette: Palette): void {
  const { bold, italic, strike, script, underline, color } = font;
  // Excel 97 and LibreOffice take the weight and the posture as one setting.
  const keepsPosture = bold === undefined && italic === undefined;
  out
    .zeros(64)
    .u32(UNSET)
    .u32((Number(italic ?? false) << 1) | (Number(strike ?? false) << 7))
    .words(weightOf(bold), SCRIPTS.indexOf(script ?? 'baseline'), UNDERLINE_CODES[underline ?? 'none'], 0)
    .u32(palette.indexOf(color, UNSET))
    .u32(0)
    .u32(KEEPS_EFFECTS | (Number(keepsPosture) << 1) | (Number(strike === undefined) << 7));
  for (const setting of [script, underline, bold]) out.u32(Number(setting === undefined));
  // An unused field, the characters that it applies to, which are all, and a mark that it is not the default font.
  out.u32(1).u32(0).u32(0x7fffffff).u16(1);
}

/** What a conditional format changes (2.5.95, DXFN). A number format here makes LibreOffice and xlrd misread the rule. */
export function styleChangeBytes({ font, border, fill }: StyleChange, palette: Palette): Uint8Array {
  const blocks = new Bytes();
  let bits = KEEPS_EVERYTHING;
  const changes = (key: keyof typeof DxfKeeps): void => {
    bits &= ~(1 << DxfKeeps[key]);
  };
  if (font) {
    bits |= 1 << DxfHas.Font;
    writeFontChange(blocks, font, palette);
  }
  const sides = (['left', 'right', 'top', 'bottom'] as const).filter((side) => border?.[side]);
  if (sides.length > 0) {
    bits |= 1 << DxfHas.Border;
    sides.forEach(changes);
    for (const word of borderWords({ ...border, diagonal: undefined }, palette)) blocks.u32(word);
  }
  if (fill) {
    // Here, unlike in a cell's style, a solid fill shows its background colour (2.5.102, DXFPat).
    const { pattern, foreground, background } =
      fill.pattern === 'solid' ? { ...fill, foreground: undefined, background: fill.foreground } : fill;
    bits |= 1 << DxfHas.Fill;
    changes('pattern');
    if (foreground) changes('foreground');
    if (background) changes('background');
    const colors = palette.indexOf(foreground) | (palette.indexOf(background, Automatic.Background) << 7);
    blocks.words(FILL_PATTERNS.indexOf(pattern) << 10, colors);
  }
  return new Bytes().u32(bits).u16(0).raw(blocks.view()).view();
}
