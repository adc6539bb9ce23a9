import { renameSheets } from '../../formats/formula/references.js';
import { intersection, type Range } from '../../formats/model/address.js';
import { quote } from '../../formats/model/errors.js';
import type { SheetLayout } from '../../formats/model/layout.js';
import { RangeList } from '../../formats/model/range-list.js';
import type { Row } from '../../formats/model/row.js';
import type { ReadOptions, SheetSource, WorkbookSource } from '../../formats/model/source.js';
import type { Color, Style } from '../../formats/model/style.js';
import { formatKind } from '../../formats/number/kind.js';
import { EPOCH_GAP } from '../../formats/number/serial.js';
import type { BookBuilder } from './book-builder.js';
import type { SheetBuilder } from './sheet-builder.js';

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

/** Warns of what a copy leaves behind. `things` are plural nouns. */
export function warnNotCarried(builder: BookBuilder, things: readonly string[], sheet?: string): void {
  if (things.length > 0) builder.warn('NOT_CARRIED', `${things.join(', ')} cannot be carried over`, { sheet });
}

/** Copies the defined names. `copies` holds, by position in the source, the sheets that were copied. */
export function copyNames(
  source: WorkbookSource,
  builder: BookBuilder,
  copies: readonly (SheetBuilder | undefined)[],
  renames: ReadonlyMap<string, string> = new Map(),
): void {
  const taken = new Set(builder.names.map(({ name, sheet }) => `${sheet}!${name.toLowerCase()}`));
  const positions = copies.map((copy) => copy && builder.sheets.indexOf(copy));
  const add = (name: WorkbookSource['names'][number], sheet: number | undefined): void => {
    const key = `${sheet}!${name.name.toLowerCase()}`;
    if (!taken.has(key)) builder.names.push({ ...name, sheet, formula: renameSheets(name.formula, renames) });
    taken.add(key);
  };
  for (const name of source.names) {
    if (name.sheet !== undefined && positions[name.sheet] !== undefined) add(name, positions[name.sheet]);
  }
  for (const name of source.names.filter(({ sheet }) => sheet === undefined)) {
    if (!taken.has(`undefined!${name.name.toLowerCase()}`)) add(name, undefined);
    else {
      // As a local name it keeps its meaning for the formulas that came with it.
      for (const sheet of positions) if (sheet !== undefined) add(name, sheet);
      builder.warn('NAME_CLASH', `the name ${quote(name.name)} is taken, so the later one is local to its own sheets`);
    }
  }
}

/** Turns a source's rows into the builder's terms: its style numbers, its epoch, its sheet names. */
function rowConverter(source: WorkbookSource, builder: BookBuilder, { renames }: CopyOptions): (row: Row) => Row {
  const styleOf = styleMapper(source, builder);
  const shift = (Number(source.date1904) - Number(builder.date1904)) * EPOCH_GAP;
  const isDate: boolean[] = [];
  let [from, to]: (readonly number[])[] = [[], []];
  return (row) => {
    const { values, styles } = row;
    if (styles !== from) [from, to] = [styles, styles.map(styleOf)];
    for (let i = 0; shift !== 0 && i < values.length; i++) {
      isDate[styles[i]] ??= formatKind(source.styles[styles[i]]?.numberFormat ?? '') === 'date';
      if (isDate[styles[i]] && typeof values[i] === 'number') values[i] = (values[i] as number) + shift;
    }
    const details = renames?.size
      ? row.details?.map((detail) =>
          detail?.formula ? { ...detail, formula: renameSheets(detail.formula, renames) } : detail,
        )
      : row.details;
    const props = row.props?.style === undefined ? row.props : { ...row.props, style: styleOf(row.props.style) };
    return { index: row.index, cols: row.cols, values, styles: to, details, props };
  };
}

function freeTableName(wanted: string, builder: BookBuilder): string {
  const taken = new Set(builder.sheets.flatMap(({ layout }) => layout.tables.map(({ name }) => name.toLowerCase())));
  let name = wanted;
  for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${wanted}_${n}`;
  return name;
}

/** Gives `target` a source sheet's layout, as far as it lies on the output's grid. */
function copyLayout(
  layout: SheetLayout,
  target: SheetBuilder,
  styleOf: (style: number) => number,
  options: CopyOptions,
): void {
  const { book } = target;
  const grid: Range = { top: 0, left: 0, bottom: book.maxRows - 1, right: book.maxColumns - 1 };
  const lost = new Set(layout.unmodelled);
  const renamed = (formula: string): string => renameSheets(formula, options.renames ?? new Map());
  const within = <T>(items: readonly T[], what: string, rangeOf: (item: T) => Range): T[] => {
    const kept = items.filter((item) => intersection(rangeOf(item), grid));
    if (kept.length < items.length) lost.add(`${what} past the last row or column`);
    return kept;
  };
  const cell = ({ row, col }: { row: number; col: number }): Range => ({
    top: row,
    left: col,
    bottom: row,
    right: col,
  });
  const rule = <T extends { formulas: string[] }>(item: T): T => ({ ...item, formulas: item.formulas.map(renamed) });
  const { merges, hyperlinks, images, comments, columns, validations, conditionalFormats, tables, ...settings } =
    layout;
  target.layout = {
    ...structuredClone(settings),
    columns: columns
      .filter(({ first }) => first <= grid.right)
      .map((span) => ({ ...span, last: Math.min(span.last, grid.right), style: span.style && styleOf(span.style) })),
    merges: new RangeList(),
    hyperlinks: [],
    images: within(images, 'images', ({ from }) => cell(from)),
    comments: within(comments, 'comments', cell),
    validations: validations.map(rule),
    conditionalFormats: conditionalFormats.map(rule),
    tables: [],
    unmodelled: [],
  };
  target.layout.view.selected = false;
  for (const table of within(tables, 'tables', ({ range }) => range)) {
    target.layout.tables.push({ ...table, name: freeTableName(table.name, book) });
  }
  for (const whole of merges) {
    const range = intersection(whole, grid);
    if (range && !target.overlapsMerge(range)) target.merge(range);
    else lost.add(range ? 'merged ranges that overlap others' : 'merged ranges past the last row or column');
  }
  for (const link of within(hyperlinks, 'hyperlinks', ({ range }) => range)) {
    const location = link.target || !link.location ? link.location : renamed(link.location);
    if (target.layout.hyperlinks.length >= book.format.maxHyperlinks) lost.add('hyperlinks past the limit of a sheet');
    else target.addHyperlink({ ...link, range: intersection(link.range, grid) as Range, location });
  }
  warnNotCarried(book, [...lost], target.name);
}

/** Copies a sheet's rows into `first`, and returns the further sheets that they overflowed to. */
async function copyRows(
  rows: AsyncIterable<Row[]>,
  first: SheetBuilder,
  convert: (row: Row) => Row,
): Promise<SheetBuilder[]> {
  const { book } = first;
  const more: SheetBuilder[] = [];
  let [target, offset] = [first, 0];
  let header: Row | undefined;
  for await (const batch of rows) {
    for (const stored of batch) {
      let row = convert(stored);
      if (row.index - offset >= book.maxRows || (row.cols.at(-1) ?? 0) >= book.maxColumns) {
        // Formatting may run on to the edge of a larger grid; only values are worth an error or a new sheet.
        const count =
          row.cols.findLastIndex((col, i) => col < book.maxColumns || row.values[i] !== null || row.details?.[i]) + 1;
        row = { ...row, cols: row.cols.slice(0, count) };
        if (row.index - offset >= book.maxRows && !row.details && row.values.every((value) => value === null)) continue;
      }
      if (row.index - offset >= book.maxRows && book.overflow === 'new_sheet') {
        target = book.continueSheet(first);
        more.push(target);
        if (header) target.putRow({ ...header, index: 0 });
        offset = row.index - target.nextRow;
      }
      if (!header && row.values.some((value) => value !== null)) header = { ...row, details: undefined };
      if (offset > 0 && row.details?.some((detail) => detail?.formula)) {
        if (!moved.has(target))
          book.warn('NOT_CARRIED', 'formulas in rows that overflowed are replaced by their results', target.place());
        moved.add(target);
        row.details = undefined;
      }
      target.putRow(offset === 0 ? row : { ...row, index: row.index - offset });
    }
    if (book.behind) await book.drain();
  }
  return more;
}

const moved = new WeakSet<SheetBuilder>();

/**
 * Adds a copy of a sheet to a builder, streaming its rows, and returns it. A sheet that is no worksheet is
 * left out with a warning. Defined names are the caller's to copy, with `copyNames`.
 */
export async function copySheet(
  source: WorkbookSource,
  sheet: SheetSource,
  builder: BookBuilder,
  options: CopyOptions = {},
): Promise<SheetBuilder | undefined> {
  if (sheet.kind !== 'worksheet') {
    warnNotCarried(builder, [sheet.kind === 'chartsheet' ? 'chart sheets' : 'macro and dialog sheets'], sheet.name);
    return undefined;
  }
  const target = builder.addSheet(options.name ?? builder.freeSheetName(sheet.name));
  target.visibility = sheet.visibility;
  copyLayout(await sheet.layout(), target, styleMapper(source, builder), options);
  const convert = rowConverter(source, builder, options);
  const { editRow, onProgress } = options;
  await copyRows(sheet.batches({ formulas: true, richText: true, onProgress }), target, (stored) => {
    const row = convert(stored);
    editRow?.(row);
    return row;
  });
  return target;
}
