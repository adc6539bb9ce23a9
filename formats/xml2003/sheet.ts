import { type ByteSource, chunksOf } from '../io/byte-source.js';
import { checkSignal, type Warn, withPlace } from '../model/errors.js';
import type { ColumnSpan, SheetLayout } from '../model/layout.js';
import { once } from '../model/once.js';
import type { Row } from '../model/row.js';
import type { ReadContext, ReadOptions, SheetSource } from '../model/source.js';
import type { XmlElement } from '../xml/tree.js';
import { attributesOf, textOf } from './elements.js';
import { FragmentParser } from './fragment.js';
import { readLayout } from './layout.js';
import type { Extent } from './outline.js';
import type { StyleTable } from './styles.js';
import { type RowRun, TableReader, type TableSetting } from './table.js';

/** What the sheets of a workbook share. */
export interface Book {
  source: ByteSource;
  context: ReadContext;
  styles: StyleTable;
  palette: readonly string[];
  date1904: boolean;
}

const CHUNK_BYTES = 1 << 16;
const BATCH_ROWS = 1000;

/** One `Span` may stand for a million rows, so they are made a batch at a time. */
function* expand(runs: RowRun[]): Generator<Row[]> {
  let rows: Row[] = [];
  for (const { row, span } of runs) {
    rows.push(row);
    for (let index = row.index + 1; index <= row.index + span; index++) {
      rows.push({ index, cols: [], values: [], styles: [], details: undefined, props: row.props });
      if (rows.length < BATCH_ROWS) continue;
      yield rows;
      rows = [];
    }
  }
  if (rows.length > 0) yield rows;
}

export function openSheet(book: Book, worksheet: XmlElement, name: string, extent?: Extent): SheetSource {
  const { source, context, styles, date1904 } = book;
  const { start, end } = extent ?? { start: 0, end: 0 };
  let warned = false;
  const warn: Warn = (code, reason, place) => {
    if (!warned) context.warn(code, reason, { sheet: name, ...place });
    warned = true;
  };
  const style = styles.position(attributesOf(worksheet, 'Table').StyleID) ?? 0;
  const setting: TableSetting = { styles, style, date1904, warn };

  /** Feeds the table to a reader, and yields the rows of each chunk. */
  async function* pass(reader: TableReader, onProgress?: (fraction: number) => void): AsyncGenerator<RowRun[]> {
    const parser = new FragmentParser(reader, context.limits);
    let done = 0;
    try {
      for await (const chunk of chunksOf(source, start, end, CHUNK_BYTES)) {
        checkSignal(context.signal);
        parser.write(chunk);
        done += chunk.length;
        if (start + done === end) parser.end();
        onProgress?.(done / (end - start));
        yield reader.runs.splice(0);
      }
    } catch (error) {
      throw withPlace(error, { sheet: name });
    }
  }

  const visible = textOf(worksheet, 'WorksheetOptions', 'Visible');
  return {
    name,
    kind: 'worksheet',
    visibility: visible === 'SheetHidden' ? 'hidden' : visible === 'SheetVeryHidden' ? 'veryHidden' : 'visible',
    async *batches(options: ReadOptions = {}): AsyncGenerator<Row[]> {
      for await (const runs of pass(new TableReader(setting, options), options.onProgress)) yield* expand(runs);
    },
    columns: once(async (): Promise<ColumnSpan[]> => {
      const reader = new TableReader(setting, {});
      for await (const _ of pass(reader)) if (reader.pastColumns) break;
      return reader.columns;
    }),
    layout: once(async (): Promise<SheetLayout> => {
      const layout = readLayout(worksheet, book.palette);
      const reader = new TableReader(setting, {}, layout);
      for await (const _ of pass(reader));
      return { ...layout, columns: reader.columns };
    }),
  };
}
