import type { Warn } from '../../model/errors.js';
import type { SheetSource } from '../../model/source.js';
import type { Amendments, Carrier } from '../../spool/carrier.js';
import type { Spool } from '../../spool/spool.js';
import type { SpooledBook } from '../../spool/spooled-book.js';
import { child, childrenNamed, parseTree, prefixedAttribute, type XmlElement } from '../../xml/tree.js';
import type { XlsxBook } from '../read/workbook.js';
import { DECLARATION, element, MAIN_NAMESPACE } from '../write/markup.js';
import { type Part, type Parts, type Relationships, spreadsheetType } from '../write/parts.js';
import type { SheetRowCodec } from '../write/rows.js';
import { StyleSheet } from '../write/styles.js';
import { addMetadata, addStyles, WORKBOOK_TYPES, type XlsxKind } from '../write/workbook.js';
import { addWorksheet, type Shared } from '../write/worksheet.js';
import { amendFormulas, amendPivotCache, amendRules } from './amend.js';
import { documentXml, highest, removeChildren } from './elements.js';
import { KeptParts } from './kept-parts.js';
import { addDynamicArrays } from './metadata.js';
import { lastShapeBlock } from './notes.js';
import { readOutline } from './outline.js';
import { forgetSheetTitles, updateProperties } from './properties.js';
import { addStyleRecords, stylesAfter } from './styles.js';
import { finishWorkbook, leaveOutSheets } from './workbook.js';
import { finishWorksheet, type KeptWorksheet, selectTab } from './worksheet.js';

/** The kinds of part that refer to sheets by id, and that Excel repairs once such a sheet is gone. */
const TIES = new Set(['slicerCache', 'timelineCache', 'revisionHeaders', 'powerPivotData', 'volatileDependencies']);
const CHART_TYPE = /\.chart(ex)?\+xml$/;

export interface CarrierOptions {
  kind: XlsxKind;
  codec: SheetRowCodec;
  spool: Spool;
}

interface KeptSheet {
  /** In the output. */
  name: string;
  part: string | undefined;
  /** Absent for a chart, dialog or macro sheet, whose part is copied whole. */
  worksheet: KeptWorksheet | undefined;
}

/** Writes a workbook into the package of an xlsx template, changing only the parts that must change. */
export class XlsxCarrier implements Carrier {
  loaded = false;
  readonly #source: XlsxBook;
  readonly #options: CarrierOptions;
  readonly #parts: KeptParts;
  /** The workbook part and its relationships. */
  readonly #root: XmlElement;
  readonly #links: Relationships;
  readonly #sheets: KeptSheet[] = [];

  private constructor(source: XlsxBook, options: CarrierOptions, parts: KeptParts, root: XmlElement) {
    this.#source = source;
    this.#options = options;
    this.#parts = parts;
    this.#root = root;
    this.#links = parts.relationshipsOf(source.part);
  }

  static async open(source: XlsxBook, options: CarrierOptions): Promise<XlsxCarrier> {
    const parts = new KeptParts(source.package, options.spool);
    await parts.list(source.part);
    const root = await parseTree(parts.original(source.part), source.package.limits, source.part);
    return new XlsxCarrier(source, options, parts, root);
  }

  get separable(): boolean {
    return !this.#links.items.some(({ kind }) => TIES.has(kind)) && !child(this.#root, 'customWorkbookViews');
  }

  holds({ kind, relId }: SheetSource): boolean {
    const isDialog = this.#links.items.some((link) => link.id === relId && link.kind === 'dialogsheet');
    return kind !== 'other' || isDialog || this.#options.kind === 'xlsm';
  }

  async load(names: readonly (string | undefined)[], warn: Warn): Promise<void> {
    const [source, parts] = [this.#source, this.#parts];
    this.#unlink(names, warn);
    leaveOutSheets(this.#root, names);
    parts.prune();
    for (const [index, sheet] of source.sheets.entries()) {
      const [name, part] = [names[index], sheet.part];
      if (name === undefined) continue;
      const layout = sheet.kind === 'worksheet' ? await sheet.layout() : undefined;
      const root = layout && part && (await readOutline(parts.original(part), source.package.limits, part));
      this.#sheets.push({ name, part, worksheet: root ? { part, root, layout } : undefined });
    }
    // Worksheets get their text inline, so only macro and dialog sheets still need the shared strings.
    const needsStrings = source.sheets.some(({ kind }, i) => kind === 'other' && names[i] !== undefined);
    const strings = needsStrings ? undefined : parts.linked(source.part, 'sharedStrings');
    const rewritten = this.#sheets.flatMap(({ worksheet }) => worksheet?.part ?? []);
    await parts.fetch([source.part, strings?.name ?? '', ...rewritten]);
    if (strings) {
      const empty = element('sst', { xmlns: MAIN_NAMESPACE, count: 0, uniqueCount: 0 });
      parts.set(strings.name, spreadsheetType('sharedStrings'), [DECLARATION, empty]);
    }
    if (source.sheets.some(({ name }, i) => name !== names[i])) await forgetSheetTitles(parts);
    this.#options.codec.keepsMetadata = parts.linked(source.part, 'sheetMetadata') !== undefined;
    this.loaded = true;
  }

  async amend(amendments: Amendments): Promise<void> {
    const parts = this.#parts;
    for (const { name, worksheet } of this.#sheets) {
      if (!worksheet) continue;
      amendFormulas(worksheet.root, amendments, name);
      amendRules(worksheet.root, amendments, name);
      for (const table of parts.allLinked(worksheet.part, 'table')) {
        await parts.edit(table, (root) => amendFormulas(root, amendments, name));
      }
    }
    for (const name of childrenNamed(child(this.#root, 'definedNames'), 'definedName')) {
      name.text = amendments.rewrite(name.text);
    }
    for (const chart of parts.all().filter(({ type }) => CHART_TYPE.test(type ?? ''))) {
      await parts.edit(chart, (root) => amendFormulas(root, amendments));
    }
    for (const cache of this.#linked('pivotCacheDefinition')) {
      await parts.edit(cache, (root) => amendPivotCache(root, amendments));
    }
  }

  /** The template's parts, brought up to date with the finished workbook. */
  async assemble(book: SpooledBook): Promise<Parts> {
    const parts = this.#parts;
    const [stylesPart] = this.#linked('styles');
    const stylesRoot = stylesPart && (await parts.tree(stylesPart));
    const styles = stylesRoot ? stylesAfter(stylesRoot, book.styles) : new StyleSheet(book.styles);
    await this.#addSheets(book, styles);
    if (!stylesRoot) addStyles(styles, parts, this.#links);
    else if (addStyleRecords(stylesRoot, styles)) stylesPart.content = documentXml(stylesRoot);

    if (this.#options.codec.hasDynamicArrays) {
      const [metadata] = this.#linked('sheetMetadata');
      if (metadata) await parts.edit(metadata, addDynamicArrays);
      else addMetadata(parts, this.#links);
    }
    await updateProperties(parts, this.#source.properties, book.properties);
    parts.set(this.#source.part, WORKBOOK_TYPES[this.#options.kind], documentXml(this.#root));
    return parts;
  }

  async #addSheets(book: SpooledBook, styles: StyleSheet): Promise<void> {
    const parts = this.#parts;
    const tables = this.#sheets.flatMap(({ part }) => (part ? parts.allLinked(part, 'table') : []));
    const lastTableId = highest(await Promise.all(tables.map((table) => parts.tree(table))), 'id');
    const shared: Shared = { parts, styles, media: new Map(), lastTableId, lastShapeBlock: lastShapeBlock(parts) };
    for (const [index, { part, worksheet }] of this.#sheets.entries()) {
      const whole = parts.get(part ?? '');
      const { selected } = (await book.sheets[index].layout()).view;
      if (worksheet) await finishWorksheet(worksheet, book.sheets[index], parts, shared);
      else if (whole) await parts.edit(whole, (root) => selectTab(root, selected));
    }
    const layouts = this.#sheets.map(({ worksheet }) => worksheet?.layout);
    await finishWorkbook(this.#root, book, layouts, async (index) => {
      const sheet = book.sheets[index];
      return this.#links.add('worksheet', addWorksheet(sheet, await sheet.layout(), shared));
    });
  }

  #linked(kind: string): Part[] {
    return this.#parts.allLinked(this.#source.part, kind);
  }

  /** Removes the links to all that is not to be kept. */
  #unlink(names: readonly (string | undefined)[], warn: Warn): void {
    const [parts, links, { sheets, part }] = [this.#parts, this.#links, this.#source];
    const top = parts.relationshipsOf('');
    if (!parts.linked('', 'officeDocument')) top.add('officeDocument', part);
    if (top.remove(({ type }) => type.includes('/digital-signature/'))) {
      warn('NOT_CARRIED', 'the digital signature cannot be carried over, since the file changes');
    }
    if (this.#options.kind !== 'xlsm' && links.remove(({ kind }) => kind === 'vbaProject')) {
      warn('NOT_CARRIED', `macros cannot be carried over to ${this.#options.kind}; write an xlsm file to keep them`);
    }
    // Excel rebuilds the calculation chain, but repairs a file whose chain lists a cell with no formula.
    links.remove(({ kind }) => kind === 'calcChain');
    links.remove(({ kind, target }) => /^(sharedStrings|styles|theme|sheetMetadata)$/.test(kind) && !parts.get(target));

    const gone = sheets.filter((_, i) => names[i] === undefined);
    links.remove(({ id }) => gone.some(({ relId }) => relId === id));
    const cachesOf = (some: typeof sheets): Part[] =>
      some
        .flatMap((sheet) => (sheet.part ? parts.allLinked(sheet.part, 'pivotTable') : []))
        .flatMap(({ name }) => parts.allLinked(name, 'pivotCacheDefinition'));
    const needed = cachesOf(sheets.filter((sheet) => !gone.includes(sheet)));
    const unused = cachesOf(gone).filter((cache) => !needed.includes(cache));
    if (!links.remove(({ target }) => unused.some((cache) => cache === parts.get(target)))) return;
    const caches = child(this.#root, 'pivotCaches');
    removeChildren(
      caches,
      ({ attributes }) => !links.items.some(({ id }) => id === prefixedAttribute(attributes, 'id')),
    );
    removeChildren(this.#root, (item) => item === caches && item.children.length === 0);
  }
}
