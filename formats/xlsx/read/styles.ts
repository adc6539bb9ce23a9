import { unlessDamagedAsync } from '../../io/tolerance.js';
import type { Warn } from '../../model/errors.js';
import { overLimit } from '../../model/limits.js';
import { DEFAULT_PALETTE } from '../../model/palette.js';
import { DEFAULT_STYLE, type Style, type StyleChange } from '../../model/style.js';
import { builtinFormat, LAST_BUILTIN_ID } from '../../number/builtin.js';
import { readThemeColors } from '../../theme/colors.js';
import { child, descendants, flag, numeric, type XmlElement } from '../../xml/tree.js';
import type { Package } from '../package.js';
import { StyleElements } from './style-elements.js';
import { unescapeXstring } from './text.js';

export interface StyleSheet {
  /** The `cellXfs`, at least one. */
  styles: Style[];
  /** The `dxfs`. */
  changes: StyleChange[];
  palette: string[];
  elements: StyleElements;
}

const RECORDS = new Set(['numFmt', 'font', 'fill', 'border', 'xf', 'cellStyle', 'dxf']);

/** The records of a list, those in the fallback branch of `mc:AlternateContent` included. */
function records(root: XmlElement | undefined, list: string, name: string): XmlElement[] {
  const items = child(root, list)?.children ?? [];
  return items.flatMap((item) =>
    item.name === name ? [item] : descendants(child(item, 'Fallback') ?? item, name).slice(0, 1),
  );
}

/** Reads the styles part, resolving theme and palette colours. */
export async function readStyles(
  pack: Package,
  part: string | undefined,
  themePart: string | undefined,
  warn: Warn,
): Promise<StyleSheet> {
  const counts = new Map<string, number>();
  const root =
    part === undefined
      ? undefined
      : await pack.tree(part, ({ name }, ancestors) => {
          if (ancestors.length !== 2 || !RECORDS.has(name)) return false;
          const list = ancestors[1].name;
          const count = (counts.get(list) ?? 0) + 1;
          if (count > pack.limits.styles) throw overLimit(pack.limits, 'styles', `the number of ${list}`);
          counts.set(list, count);
          return list === 'cellStyleXfs';
        });
  const custom = child(root, 'colors', 'indexedColors')?.children ?? [];
  const plain = new StyleElements([], []);
  const palette = DEFAULT_PALETTE.map((rgb, index) => plain.color(custom[index])?.rgb ?? rgb);
  const theme = await unlessDamagedAsync('the theme', warn, pack.optionalTree(themePart));
  const elements = new StyleElements(readThemeColors(theme), palette);

  const codes = new Map(
    records(root, 'numFmts', 'numFmt').map(({ attributes }) => [numeric(attributes.numFmtId), attributes.formatCode]),
  );
  const names = new Map(
    records(root, 'cellStyles', 'cellStyle').map(({ attributes }) => [numeric(attributes.xfId), attributes.name]),
  );
  const fonts = records(root, 'fonts', 'font').map((font) => elements.font(font, DEFAULT_STYLE.font));
  const fills = records(root, 'fills', 'fill').map((fill) => elements.fill(fill));
  const borders = records(root, 'borders', 'border').map((border) => elements.border(border));

  const styles = records(root, 'cellXfs', 'xf').map((xf): Style => {
    const { attributes } = xf;
    const id = numeric(attributes.numFmtId) ?? 0;
    const code = codes.get(id);
    const protection = child(xf, 'protection')?.attributes;
    return {
      numberFormat: code === undefined ? builtinFormat(id) : unescapeXstring(code) || 'General',
      numberFormatId: code === undefined && id >= 0 && id <= LAST_BUILTIN_ID ? id : undefined,
      font: fonts[numeric(attributes.fontId) ?? 0] ?? fonts[0] ?? DEFAULT_STYLE.font,
      fill: fills[numeric(attributes.fillId) ?? 0] ?? DEFAULT_STYLE.fill,
      border: borders[numeric(attributes.borderId) ?? 0] ?? DEFAULT_STYLE.border,
      alignment: elements.alignment(child(xf, 'alignment')),
      locked: flag(protection?.locked, true),
      hidden: flag(protection?.hidden),
      quotePrefix: flag(attributes.quotePrefix) || undefined,
      name: names.get(numeric(attributes.xfId) ?? 0),
    };
  });
  const changes = records(root, 'dxfs', 'dxf').map((dxf) => elements.change(dxf));
  return { styles: styles.length > 0 ? styles : [DEFAULT_STYLE], changes, palette, elements };
}
