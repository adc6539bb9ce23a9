import type { PAPER_NAMES } from '../model/print-options.js';

/** A paper that the `paper` option can name. */
export type PaperName = keyof typeof PAPER_NAMES;

export const POINTS_PER_INCH = 72;

/** Width and height. */
type Size = readonly [number, number];

function inches(width: number, height: number): Size {
  return [width * POINTS_PER_INCH, height * POINTS_PER_INCH];
}

function mm(width: number, height: number): Size {
  return inches(width / 25.4, height / 25.4);
}

/** In points, by `paperSize` (ECMA-376 Part 1, 18.3.1.63). */
export const PAPER_SIZES: Readonly<Record<number, Size | undefined>> = {
  1: inches(8.5, 11),
  2: inches(8.5, 11),
  3: inches(11, 17),
  4: inches(17, 11),
  5: inches(8.5, 14),
  6: inches(5.5, 8.5),
  7: inches(7.25, 10.5),
  8: mm(297, 420),
  9: mm(210, 297),
  10: mm(210, 297),
  11: mm(148, 210),
  12: mm(257, 364),
  13: mm(182, 257),
  14: inches(8.5, 13),
  15: mm(215, 275),
  16: inches(10, 14),
  17: inches(11, 17),
  18: inches(8.5, 11),
  19: inches(3.875, 8.875),
  20: inches(4.125, 9.5),
  21: inches(4.5, 10.375),
  22: inches(4.75, 11),
  23: inches(5, 11.5),
  24: inches(17, 22),
  25: inches(22, 34),
  26: inches(34, 44),
  27: mm(110, 220),
  28: mm(162, 229),
  29: mm(324, 458),
  30: mm(229, 324),
  31: mm(114, 162),
  32: mm(114, 229),
  33: mm(250, 353),
  34: mm(176, 250),
  35: mm(176, 125),
  36: mm(110, 230),
  37: inches(3.875, 7.5),
  38: inches(3.625, 6.5),
  39: inches(14.875, 11),
  40: inches(8.5, 12),
  41: inches(8.5, 13),
  42: mm(250, 353),
  66: mm(420, 594),
  70: mm(105, 148),
};
