import { unlessDamagedAsync } from '../../io/tolerance.js';
import { checkSignal, damaged, type Warn } from '../../model/errors.js';
import { type ColumnSpan, emptyLayout, type PageSetup, type SheetLayout } from '../../model/layout.js';
import { once } from '../../model/once.js';
import type { Row } from '../../model/row.js';
import type { ReadOptions, SheetSource, Visibility } from '../../model/source.js';
import { toUtf8 } from '../../xml/decode.js';
import type { Take, XmlElement } from '../../xml/tree.js';
import { type Package, partOfKind } from '../package.js';
import { readComments } from './comments.js';
import { readDrawing } from './drawing.js';
import { LayoutReader, readColumns } from './layout.js';
import { RowCollector, type RowContext } from './row-collector.js';
import { sheetParser } from './rows.js';
import type { StyleSheet } from './styles.js';
import { readTable } from './tables.js';

/** What every sheet of a workbook shares. */
export interface BookParts {
  pack: Package;
  rows: RowContext;
  styleSheet: StyleSheet;
  /** The styles part, if the workbook names one that the package lacks. */
  missingStyles: string | undefined;
  peoplePart: string | undefined;
  signal: AbortSignal | undefined;
}

/** What the workbook part says of a sheet. */
export interface SheetEntry {
  name: string;
  kind: SheetSource['kind'];
  visibility: Visibility;
  id: number | undefined;
  relId: string | undefined;
  part: string | undefined;
  print: Pick<PageSetup, 'areas' | 'titleRows' | 'titleColumns'>;
}

/** One sheet of an xlsx workbook. Each pass inflates its part anew. */
export class XlsxSheet implements SheetSource {
  readonly name: string;
  readonly kind: SheetSource['kind'];
  readonly visibility: Visibility;
  readonly id: number | undefined;
  readonly relId: string | undefined;
  readonly part: string | undefined;
  readonly columns: () => Promise<ColumnSpan[]> = once(() => this.#readColumns());
  readonly layout: () => Promise<SheetLayout> = once(() => this.#readLayout());
  readonly #print: SheetEntry['print'];
  readonly #book: BookParts;
  readonly #warn: Warn = (code, reason, place) => this.#book.rows.warn?.(code, reason, { sheet: this.name, ...place });

  constructor({ name, kind, visibility, id, relId, part, print }: SheetEntry, book: BookParts) {
    this.name = name;
    this.kind = kind;
    this.visibility = visibility;
    this.id = id;
    this.relId = relId;
    this.part = part;
    this.#print = print;
    this.#book = book;
  }

  async *batches(options: ReadOptions = {}): AsyncGenerator<Row[]> {
    if (this.kind !== 'worksheet') return;
    const { missingStyles, styleSheet } = this.#book;
    const isUnknown = (style = 0): boolean => style >= styleSheet.styles.length;
    for await (const { rows } of this.#pass(options)) {
      // Without its style, a date would pass for a number.
      if (missingStyles && rows.some(({ styles, props }) => styles.some(isUnknown) || isUnknown(props?.style))) {
        throw damaged(`the part ${missingStyles} is missing`);
      }
      if (rows.length > 0) yield rows;
    }
    // The strings' CRC is known only at their end, and a pass that ends well must have read true text.
    if (!options.shapeOnly) await this.#book.rows.strings?.verify();
  }

  /** Parses the part a chunk at a time. */
  async *#pass(options: ReadOptions, take?: Take): AsyncGenerator<{ rows: Row[]; root: XmlElement | undefined }> {
    const { pack, rows, missingStyles, signal } = this.#book;
    if (this.part === undefined) throw damaged('the workbook does not say which part holds this sheet');
    const entry = pack.require(this.part);
    const styleCount = missingStyles ? Infinity : rows.styleCount;
    const out = new RowCollector({ ...rows, styleCount, warn: this.#warn }, options);
    const { parser, tree } = sheetParser(out, { part: this.part, limits: pack.limits, take });
    let done = 0;
    for await (const chunk of out.prefetching(toUtf8(pack.archive.read(entry)))) {
      checkSignal(signal);
      parser.write(chunk);
      done += chunk.length;
      options.onProgress?.(Math.min(1, done / entry.size));
      yield { rows: await out.take(false), root: tree.root };
    }
    parser.end();
    if (tree.root?.name !== 'worksheet') throw damaged(`${this.part} is not a worksheet`);
    yield { rows: await out.take(true), root: tree.root };
  }

  async #readColumns(): Promise<ColumnSpan[]> {
    if (this.kind !== 'worksheet') return [];
    let sheet: XmlElement | undefined;
    for await (const { rows, root } of this.#pass(
      { shapeOnly: true },
      ({ name }) => name !== 'cols' && name !== 'col',
    )) {
      sheet = root;
      if (rows.length > 0) break;
    }
    return readColumns(sheet, this.#book.rows.styleCount);
  }

  async #readLayout(): Promise<SheetLayout> {
    if (this.kind !== 'worksheet') return emptyLayout();
    const { pack, rows, styleSheet, peoplePart } = this.#book;
    const relationships = await pack.relationships(this.part ?? '');
    const reader = new LayoutReader(styleSheet, relationships);
    let sheet: XmlElement | undefined;
    for await (const { root } of this.#pass({ shapeOnly: true }, (element) => reader.take(element))) sheet = root;
    const layout = reader.finish(sheet as XmlElement, rows.styleCount);
    const unmodelled = new Set(layout.unmodelled);
    const optional = <T>(what: string, work: Promise<T>): Promise<T | undefined> =>
      unlessDamagedAsync(what, this.#warn, work);
    for (const { kind, target } of relationships) {
      const table = kind === 'table' ? readTable(await optional('a table', pack.optionalTree(target))) : undefined;
      if (table) layout.tables.push(table);
      if (kind === 'pivotTable') unmodelled.add('pivot tables');
    }
    return {
      ...layout,
      page: { ...layout.page, ...this.#print },
      comments:
        (await optional('the list of comments', readComments(pack, relationships, peoplePart, rows.fonts))) ?? [],
      images:
        (await optional('the drawing', readDrawing(pack, partOfKind(relationships, 'drawing'), unmodelled))) ?? [],
      unmodelled: [...unmodelled],
    };
  }
}
