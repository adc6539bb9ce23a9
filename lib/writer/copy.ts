import { relocator } from '../../formats/formula/relocate.js';
import { quote } from '../../formats/model/errors.js';
import type { Row } from '../../formats/model/row.js';
import type { DefinedName, ReadOptions, SheetSource, WorkbookSource } from '../../formats/model/source.js';
import type { Color, Style } from '../../formats/model/style.js';
import type { BookBuilder } from './book-builder.js';
import { copyLayout } from './copy-layout.js';
import { copyRows } from './copy-rows.js';
import { type Translation, warnNotCarried } from './copy-terms.js';
import type { SheetBuilder } from './sheet-builder.js';

export { warnNotCarried } from './copy-terms.js';

export interface CopyOptions {
  /** The copy's name. By default the sheet's own, or the nearest that is free. */
  name?: string;
  /** New sheet names by the old ones in lower case, for the references in formulas. */
  renames?: ReadonlyMap<string, string>;
  /** Sees each row, already in the builder's terms, and may change its values and details. */
  editRow?: (row: Row) => void;
  onProgress?: ReadOptions['onProgress'];
}

/** Gives the builder's number for each style of a source. */
export function styleMapper(source: WorkbookSource, builder: BookBuilder): (style: number) => number {
  const ids: number[] = [];
  const samePalette = source.palette.every((rgb, i) => rgb === builder.palette[i]);
  const withoutIndexes = (style: Style): Style =>
    JSON.parse(JSON.stringify(style), (_, value) => (value?.rgb ? ({ rgb: value.rgb } satisfies Color) : value));
  return (id) => {
    if (ids[id] === undefined) {
      const style = source.styles[id] ?? source.styles[0];
      ids[id] = builder.styleId(samePalette ? style : withoutIndexes(style));
    }
    return ids[id];
  };
}

/** Makes an empty builder take a source's epoch, palette, default style and properties. */
export function adoptWorkbook(source: WorkbookSource, builder: BookBuilder): void {
  builder.date1904 = source.date1904;
  builder.palette = source.palette;
  builder.properties = { ...source.properties };
  builder.styles.adopt(source.styles.slice(0, 1));
}

/** Respells formulas for a copy in which every sheet of the source may be referred to. */
function renamer(source: WorkbookSource, renames: CopyOptions['renames']): Translation['relocate'] {
  const sheets = source.sheets.map(
    ({ name }) => [name.toLowerCase(), renames?.get(name.toLowerCase()) ?? name] as const,
  );
  return relocator({ sheets: new Map(sheets), tables: new Map(), lostNames: new Set(), keepsLinks: false });
}

/**
 * Copies the defined names. `copies` holds, by position in the source, the sheets that were copied. A name that
 * refers to something left behind becomes `#REF!`.
 */
export function copyNames(
  source: WorkbookSource,
  builder: BookBuilder,
  copies: readonly (SheetBuilder | undefined)[],
  renames?: ReadonlyMap<string, string> | Translation['relocate'],
): void {
  const relocate = typeof renames === 'function' ? renames : renamer(source, renames);
  const keyOf = (name: string, sheet: number | undefined): string => `${sheet}!${name.toLowerCase()}`;
  const taken = new Set(builder.names.map(({ name, sheet }) => keyOf(name, sheet)));
  const positions = copies.map((copy) => copy && builder.sheets.indexOf(copy));
  const add = (name: DefinedName, sheet: number | undefined): void => {
    if (taken.has(keyOf(name.name, sheet))) return;
    taken.add(keyOf(name.name, sheet));
    const formula = relocate(name.formula);
    if (formula === undefined) {
      builder.warn('NOT_CARRIED', `the name ${quote(name.name)} refers to what is left out, so it is now #REF!`);
    }
    builder.names.push({ ...name, sheet, formula: formula ?? '#REF!' });
  };
  for (const name of source.names) {
    if (name.sheet !== undefined && positions[name.sheet] !== undefined) add(name, positions[name.sheet]);
  }
  for (const name of source.names.filter(({ sheet }) => sheet === undefined)) {
    if (!taken.has(keyOf(name.name, undefined))) add(name, undefined);
    else {
      // As a local name it keeps its meaning for the formulas that came with it.
      for (const sheet of positions) if (sheet !== undefined) add(name, sheet);
      builder.warn('NAME_CLASH', `the name ${quote(name.name)} is taken, so the later one is local to its own sheets`);
    }
  }
}

/** Warns that a sheet is left out because it is no worksheet. */
export function warnNoWorksheet(builder: BookBuilder, { kind, name }: SheetSource): void {
  warnNotCarried(builder, [kind === 'chartsheet' ? 'chart sheets' : 'macro and dialog sheets'], name);
}

/**
 * Adds a copy of a sheet to a builder, streaming its rows, and returns it. A sheet that is no worksheet is
 * left out with a warning. Defined names are the caller's to copy, with `copyNames`.
 */
export async function copySheet(
  source: WorkbookSource,
  sheet: SheetSource,
  builder: BookBuilder,
  { name, renames, editRow, onProgress }: CopyOptions = {},
): Promise<SheetBuilder | undefined> {
  if (sheet.kind !== 'worksheet') return void warnNoWorksheet(builder, sheet);
  const target = builder.addSheet(name ?? builder.freeSheetName(sheet.name));
  const terms = { source, styleOf: styleMapper(source, builder), relocate: renamer(source, renames), carried: false };
  await copyLayout(sheet, target, terms);
  await copyRows(sheet.batches({ formulas: true, richText: true, onProgress }), target, terms, editRow);
  return target;
}
