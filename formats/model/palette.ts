/** Excel 97's colours by index. 0 to 7 are fixed; a workbook may redefine 8 to 63 (ECMA-376 Part 1, 18.8.27). */
export const DEFAULT_PALETTE: readonly string[] = `
  000000 FFFFFF FF0000 00FF00 0000FF FFFF00 FF00FF 00FFFF 000000 FFFFFF FF0000 00FF00 0000FF FFFF00 FF00FF 00FFFF
  800000 008000 000080 808000 800080 008080 C0C0C0 808080 9999FF 993366 FFFFCC CCFFFF 660066 FF8080 0066CC CCCCFF
  000080 FF00FF FFFF00 00FFFF 800080 800000 008080 0000FF 00CCFF CCFFFF CCFFCC FFFF99 99CCFF FF99CC CC99FF FFCC99
  3366FF 33CCCC 99CC00 FFCC00 FF9900 FF6600 666699 969696 003366 339966 003300 333300 993300 993366 333399 333333`
  .trim()
  .split(/\s+/);

/** The red, green and blue of `RRGGBB`, each 0 to 255. */
export function channels(rgb: string): [number, number, number] {
  const value = Number.parseInt(rgb, 16);
  return [(value >> 16) & 255, (value >> 8) & 255, value & 255];
}

/** The inverse of `channels`. */
export function toRgb(red: number, green: number, blue: number): string {
  return ((red << 16) | (green << 8) | blue).toString(16).padStart(6, '0').toUpperCase();
}

/** The index, 8 to 63, of the palette colour closest to `rgb`. */
export function nearestPaletteIndex(rgb: string, palette: readonly string[] = DEFAULT_PALETTE): number {
  const wanted = channels(rgb);
  let [best, least] = [8, Infinity];
  for (let index = 8; index < palette.length; index++) {
    const distance = channels(palette[index]).reduce((sum, value, i) => sum + (value - wanted[i]) ** 2, 0);
    if (distance < least) [best, least] = [index, distance];
  }
  return best;
}
