// Widths assume a default font whose digits are 7 pixels wide, as Arial 10 and Calibri 11 are
// (ECMA-376 Part 1, 18.3.1.13).
const DIGIT_PIXELS = 7;
const PADDING_PIXELS = 5;

/** A stored width of 64 pixels, which Excel shows as 8.43. */
export const DEFAULT_COLUMN_WIDTH = 9.140625;
/** In points, for Arial 10. */
export const DEFAULT_ROW_HEIGHT = 12.75;

export const POINTS_PER_PIXEL = 0.75;
/** The unit of DrawingML. */
export const EMU_PER_PIXEL = 9525;

export function widthToPixels(width: number): number {
  return Math.round(width * DIGIT_PIXELS);
}

export function pixelsToWidth(pixels: number): number {
  return Math.floor((pixels / DIGIT_PIXELS) * 256) / 256;
}

/** From the width Excel shows to the width files store. */
export function charactersToWidth(characters: number): number {
  const pixels =
    characters < 1 ? characters * (DIGIT_PIXELS + PADDING_PIXELS) : characters * DIGIT_PIXELS + PADDING_PIXELS;
  return pixelsToWidth(Math.round(pixels));
}

/** From the width files store to the width Excel shows. */
export function widthToCharacters(width: number): number {
  const pixels = widthToPixels(width);
  const one = DIGIT_PIXELS + PADDING_PIXELS;
  return Math.round((pixels < one ? pixels / one : (pixels - PADDING_PIXELS) / DIGIT_PIXELS) * 100) / 100;
}
