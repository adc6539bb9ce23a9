import { invalid, quoteAll } from '../../formats/model/errors.js';
import type { Color } from '../../formats/model/style.js';
import { describe } from './arguments.js';

/** Each name stands for a palette entry, and so follows `set_custom_color`. */
const NAMED = {
  black: 8,
  white: 9,
  red: 10,
  lime: 11,
  blue: 12,
  yellow: 13,
  magenta: 14,
  fuchsia: 14,
  cyan: 15,
  aqua: 15,
  brown: 16,
  green: 17,
  navy: 18,
  purple: 20,
  silver: 22,
  gray: 23,
  grey: 23,
  pink: 33,
  orange: 53,
};

/** A colour's name, a palette index from 8 to 63, or `#RRGGBB`. */
export type ColorValue = keyof typeof NAMED | number | (string & {});

/** The `RRGGBB` of `#rrggbb`. */
export function parseHex(value: unknown): string | undefined {
  return typeof value === 'string' && /^#[0-9a-f]{6}$/i.test(value) ? value.slice(1).toUpperCase() : undefined;
}

export function toColor(value: unknown, palette: readonly string[]): Color {
  const rgb = parseHex(value);
  if (rgb) return { rgb };
  const name = String(value).toLowerCase();
  const given = Object.hasOwn(NAMED, name) ? NAMED[name as keyof typeof NAMED] : /^\d+$/.test(name) ? Number(name) : 64;
  // The eight fixed colours below 8 are repeated from 8 on.
  const index = given < 8 ? given + 8 : given;
  if (index < 64) return { rgb: palette[index], index };
  const names = quoteAll(Object.keys(NAMED));
  throw invalid(`${describe(value)} is not a colour; give "#RRGGBB", an index from 8 to 63, or one of ${names}`);
}
