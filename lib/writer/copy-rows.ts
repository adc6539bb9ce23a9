import type { CellDetail } from '../../formats/model/cell.js';
import type { Row } from '../../formats/model/row.js';
import { formatKind } from '../../formats/number/kind.js';
import { EPOCH_GAP } from '../../formats/number/serial.js';
import type { BookBuilder } from './book-builder.js';
import type { Translation } from './copy-terms.js';
import type { SheetBuilder } from './sheet-builder.js';

/** A cell's details in the builder's terms. `report` hears of what they lose. */
function convertDetail(detail: CellDetail, terms: Translation, report: (loss: string) => void): CellDetail | undefined {
  const formula = detail.formula && terms.relocate(detail.formula);
  if (formula === undefined && detail.formula !== undefined) {
    report('formulas that refer to other workbooks, or to sheets that are left out, are replaced by their results');
    return undefined;
  }
  const cell = detail.native?.cell;
  if (!cell || terms.carried) return formula === detail.formula ? detail : { ...detail, formula };
  // These numbers point into the source's own file. Only the mark of a dynamic array can be made anew.
  if (cell.vm && !formula) report('pictures in cells and linked data types cannot be carried over');
  return { ...detail, formula, native: { ...detail.native, cell: cell.cm ? { cm: '1' } : undefined } };
}

/** Turns a source's rows into the builder's terms: its style numbers, its epoch, its sheet names. */
function rowConverter(terms: Translation, builder: BookBuilder, report: (loss: string) => void): (row: Row) => Row {
  const { source, styleOf } = terms;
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
    const details = row.details?.map((detail) => detail && convertDetail(detail, terms, report));
    const props = row.props?.style === undefined ? row.props : { ...row.props, style: styleOf(row.props.style) };
    return { index: row.index, cols: row.cols, values, styles: to, details, props };
  };
}

/** Whether the cell at a position in a row's arrays has more than a format. */
export function isFilled({ values, details }: Row, at: number): boolean {
  return values[at] !== null || details?.[at]?.formula !== undefined;
}

/** Formatting may run on to the edge of a larger grid; only values are worth an error or a new sheet. */
function trimmed(row: Row, { maxRows, maxColumns }: BookBuilder, offset: number): Row | undefined {
  if (row.index - offset >= maxRows && !row.cols.some((_, i) => isFilled(row, i))) return undefined;
  if ((row.cols.at(-1) ?? 0) < maxColumns) return row;
  const count = row.cols.findLastIndex((col, i) => col < maxColumns || isFilled(row, i)) + 1;
  return { ...row, cols: row.cols.slice(0, count), values: row.values.slice(0, count) };
}

/** Copies rows into `first`, and on into further sheets if they overflow. `editRow` sees each in the builder's terms. */
export async function copyRows(
  batches: AsyncIterable<Row[]>,
  first: SheetBuilder,
  terms: Translation,
  editRow?: (row: Row) => void,
): Promise<void> {
  const { book } = first;
  const reported = new Set<string>();
  const report = (loss: string): void => {
    if (!reported.has(loss)) book.warn('NOT_CARRIED', loss, first.place());
    reported.add(loss);
  };
  const convert = rowConverter(terms, book, report);
  let [target, offset] = [first, 0];
  for await (const batch of batches) {
    for (const stored of batch) {
      const row = trimmed(convert(stored), book, offset);
      if (!row) continue;
      editRow?.(row);
      if (row.index - offset >= book.maxRows && book.overflow === 'new_sheet') {
        target = book.continueSheet(first);
        first.head?.repeat(first, target);
        offset = row.index - target.nextRow;
      }
      if (offset > 0 && row.details?.some((detail) => detail?.formula)) {
        report('formulas in rows that overflowed are replaced by their results');
        row.details = undefined;
      }
      target.putRow(offset === 0 ? row : { ...row, index: row.index - offset });
    }
    if (book.behind) await book.drain();
  }
}
