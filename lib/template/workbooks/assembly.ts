import { relocator } from '../../../formats/formula/relocate.js';
import { once } from '../../../formats/model/once.js';
import type { Row } from '../../../formats/model/row.js';
import type { SheetSource, WorkbookSource } from '../../../formats/model/source.js';
import type { Amendments, Carrier } from '../../../formats/spool/carrier.js';
import type { ReadProgress } from '../../reader/values.js';
import type { BookBuilder } from '../../writer/book-builder.js';
import { adoptWorkbook, copyNames, styleMapper, warnNotCarried, warnNoWorksheet } from '../../writer/copy.js';
import { copyLayout } from '../../writer/copy-layout.js';
import { copyRows } from '../../writer/copy-rows.js';
import type { Translation } from '../../writer/copy-terms.js';
import type { SheetBuilder } from '../../writer/sheet-builder.js';
import { nameSheets, planRelocation } from './naming.js';
import { refresh } from './refresh.js';
import { TemplateSheet } from './template-sheet.js';
import type { TextEditor } from './text-editor.js';

export interface AssemblyOptions {
  /** The sheets to keep, of all the templates. */
  selected: ReadonlySet<SheetSource>;
  editor: TextEditor | undefined;
  onProgress: ((progress: ReadProgress) => void) | undefined;
}

/** Copies templates into a workbook, one after another. */
export class Assembly {
  readonly #book: BookBuilder;
  readonly #options: AssemblyOptions;
  readonly #sheets: TemplateSheet[] = [];
  /** Hands the final changes to the carrier of the first template, if it has one. */
  #amend: ((changes: Amendments | undefined) => Promise<void>) | undefined;

  constructor(book: BookBuilder, options: AssemblyOptions) {
    this.#book = book;
    this.#options = options;
  }

  async add(source: WorkbookSource): Promise<void> {
    const book = this.#book;
    const wanted = source.sheets.filter((sheet) => this.#options.selected.has(sheet));
    if (wanted.length === 0) return;
    const isFirst = book.sheets.length === 0;
    const carrier = isFirst ? await this.#startFrom(source, wanted) : undefined;
    if (!carrier) warnNotCarried(book, source.unmodelled);
    const kept = new Set(wanted.filter((sheet) => carrier?.holds(sheet) ?? sheet.kind === 'worksheet'));
    for (const sheet of wanted) if (!kept.has(sheet)) warnNoWorksheet(book, sheet);

    const names = nameSheets(source, kept, book);
    const relocation = await planRelocation(source, names, book, carrier !== undefined);
    const relocate = relocator(relocation);
    const [mapped, pinned] = [styleMapper(source, book), carrier ? source.styles.length : 0];
    const styleOf = (style: number): number => (style < pinned ? style : mapped(style));
    const terms = { source, styleOf, relocate, tables: relocation.tables, carried: carrier !== undefined };
    if (carrier) {
      book.styles.adopt(source.styles);
      await carrier.load(names, book.warn);
      const moves = source.sheets.some(({ name }, i) => name !== names[i]);
      this.#amend = async (changes) => {
        if (changes || moves) await carrier.amend(afterMoving(relocate, changes, book));
      };
    }

    // All are added first, so that sheets on which rows overflow cannot take their names or places.
    const copies = names.map((name) => (name === undefined ? undefined : book.addSheet(name)));
    for (const [i, copy] of copies.entries()) if (copy) await this.#copy(source.sheets[i], copy, terms);
    copyNames(source, book, copies, relocate);
    if (!isFirst) return;
    const positionOf = (sheet = 0): number => Math.max(0, book.sheets.indexOf(copies[sheet] as SheetBuilder));
    book.activeSheet = positionOf(source.activeSheet);
    book.firstSheet = positionOf(source.firstSheet);
  }

  /** Lets the user write, and sees to the consequences on closing. */
  open(): void {
    const book = this.#book;
    const names = [...book.names];
    book.hasDates = true;
    for (const sheet of this.#sheets) sheet.open();
    book.beforeClose.push(async () => {
      const changes = await refresh(book, this.#sheets, names);
      await this.#amend?.(changes);
    });
  }

  async #startFrom(source: WorkbookSource, wanted: readonly SheetSource[]): Promise<Carrier | undefined> {
    const book = this.#book;
    adoptWorkbook(source, book);
    this.#options.editor?.editProperties(book.properties);
    const carrier = await book.encoder.carrierFor?.(source, book.spool);
    return carrier?.separable || wanted.length === source.sheets.length ? carrier : undefined;
  }

  async #copy(sheet: SheetSource, target: SheetBuilder, terms: Translation): Promise<void> {
    if (sheet.kind !== 'worksheet') {
      target.kind = sheet.kind;
      target.visibility = sheet.visibility;
      return;
    }
    const { editor } = this.#options;
    await copyLayout(sheet, target, terms);
    editor?.editPage(target.layout.page, target.place());
    const copy = new TemplateSheet(target);
    this.#sheets.push(copy);
    await copyRows(this.#batches(sheet), target, terms, (row) => {
      editor?.editRow(row, (col) => copy.changed.add(row.index, col));
      if (row.index < this.#book.maxRows) copy.study(row);
    });
  }

  async *#batches(sheet: SheetSource): AsyncGenerator<Row[]> {
    const { onProgress: report } = this.#options;
    const progress = { sheet: sheet.name, rows: 0, fraction: 0 };
    const onProgress = (fraction: number): void => {
      progress.fraction = fraction;
    };
    for await (const rows of sheet.batches({ formulas: true, richText: true, onProgress })) {
      progress.rows += rows.length;
      report?.({ ...progress });
      yield rows;
    }
    report?.({ ...progress, fraction: 1 });
  }
}

/** The carrier's formulas are still in the template's own terms, so they are relocated before they are changed. */
function afterMoving(
  relocate: Translation['relocate'],
  changes: Amendments | undefined,
  book: BookBuilder,
): Amendments {
  const broken = once(() => {
    book.warn('NOT_CARRIED', 'references to sheets that are left out are now #REF! in charts, rules, links and names');
    return '#REF!';
  });
  const { rewrite, grown = (range) => range, isStale = () => false }: Partial<Amendments> = changes ?? {};
  return {
    grown,
    isStale,
    rewrite(formula: string, sheet?: string): string {
      const moved = relocate(formula) ?? broken();
      return rewrite?.(moved, sheet) ?? moved;
    },
  };
}
