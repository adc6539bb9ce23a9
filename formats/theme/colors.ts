import { channels, toRgb } from '../model/palette.js';
import { child, type XmlElement } from '../xml/tree.js';

/** In the order that `theme` attributes count them, which swaps each dark and light pair. */
const SLOTS = [
  'lt1',
  'dk1',
  'lt2',
  'dk2',
  'accent1',
  'accent2',
  'accent3',
  'accent4',
  'accent5',
  'accent6',
  'hlink',
  'folHlink',
];
/** The Office 2007 theme, which applies where a workbook has none. */
const OFFICE = 'FFFFFF 000000 EEECE1 1F497D 4F81BD C0504D 9BBB59 8064A2 4BACC6 F79646 0000FF 800080'.split(' ');

/** The twelve theme colours as `RRGGBB`. */
export function readThemeColors(theme: XmlElement | undefined): string[] {
  const scheme = child(theme, 'themeElements', 'clrScheme');
  return SLOTS.map((slot, index) => {
    const { lastClr, val } = child(scheme, slot)?.children[0]?.attributes ?? {};
    const rgb = lastClr ?? val ?? '';
    return /^[\da-f]{6}$/i.test(rgb) ? rgb.toUpperCase() : OFFICE[index];
  });
}

/** Lightens or darkens a colour, keeping its hue and saturation (ECMA-376 Part 1, 18.8.19). */
export function applyTint(rgb: string, tint: number): string {
  const values = channels(rgb).map((value) => value / 255);
  const lightness = (Math.max(...values) + Math.min(...values)) / 2;
  const tinted = tint < 0 ? lightness * (1 + tint) : lightness * (1 - tint) + tint;
  const room = (light: number): number => 1 - Math.abs(2 * light - 1);
  const stretch = room(lightness) === 0 ? 0 : room(tinted) / room(lightness);
  const [red, green, blue] = values.map((value) =>
    Math.round(255 * Math.min(1, Math.max(0, tinted + (value - lightness) * stretch))),
  );
  return toRgb(red, green, blue);
}
