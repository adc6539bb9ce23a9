import { type Place, quote, quoteAll, SheetError, withPlace } from '../../../formats/model/errors.js';
import type { WorkbookSource } from '../../../formats/model/source.js';
import { BookSink } from '../../pipeline/sink.js';
import { findSheet } from '../../reader/open-source.js';
import type { BookBuilder } from '../../writer/book-builder.js';
import { styleMapper, warnNotCarried } from '../../writer/copy.js';
import { freeTableName, tableNames } from '../../writer/copy-terms.js';
import { valuesOf } from './arguments.js';
import { badCommand, Catalog, type CompiledSheet } from './catalog.js';
import { type Command, isComment, type Origin, originOf } from './command.js';
import type { SheetDesign } from './design.js';
import type { Whereabouts } from './formulas.js';
import { carryNames } from './names.js';
import type { Needs } from './needs.js';
import { OutputSheet } from './output-sheet.js';
import { Section } from './section.js';
import { trace } from './trace.js';

/** A template workbook as it stays in memory. */
export interface CompiledBook {
  file: string | undefined;
  /** Closed, so its sheets can no longer be read. */
  source: WorkbookSource;
  sheets: readonly CompiledSheet[];
}

const DIRECTIVES = ['#sheet', '#end', '#select', '#template'];

/** Carries out commands, one at a time, on a workbook being written. */
export class Run extends BookSink<Command> {
  readonly #template: CompiledBook;
  readonly #kept: ReadonlySet<string>;
  readonly #needs: Needs;
  readonly #catalogs: Catalog[];
  readonly #styleOf: (style: number) => number;
  readonly #copies: OutputSheet[] = [];
  /** In lower case. */
  readonly #tableNames: Set<string>;
  #section: Section | undefined;
  #count = 0;
  #warnedOfExtras = false;

  /** `book` already holds the sheets that are `kept`. */
  constructor(template: CompiledBook, book: BookBuilder, kept: ReadonlySet<string>, needs: Needs) {
    super(book);
    this.#template = template;
    this.#kept = kept;
    this.#needs = needs;
    this.#catalogs = template.sheets
      .filter(({ design }) => !kept.has(design.name.toLowerCase()))
      .map((sheet) => new Catalog(sheet));
    this.#styleOf = styleMapper(template.source, book);
    this.#tableNames = tableNames(book);
    book.beforeClose.push(() => this.#finish());
  }

  put(command: Command): void {
    this.#count++;
    const origin = Array.isArray(command) ? originOf(command) : undefined;
    try {
      if (!Array.isArray(command) || (typeof command[0] !== 'string' && command.length > 0)) {
        throw badCommand("a command is an array that starts with a name, as in ['item', record]");
      }
      if (trace.enabled) trace('line %d: %j', origin?.line ?? this.#count, command);
      const name = (command[0] ?? '').trim();
      if (name !== '' && name[0] !== '#') this.#append(name, command, origin);
      else if (!isComment(command)) this.#direct(name, command, origin);
    } catch (error) {
      throw withPlace(error, this.#place(origin));
    }
  }

  /** The place of the command being run. */
  #place(origin: Origin | undefined): Place {
    return { file: origin?.file, line: origin?.line ?? this.#count };
  }

  #append(name: string, command: Command, origin: Origin | undefined): void {
    const section = this.#openSection(name);
    const block = section.catalog.get(name);
    const values = valuesOf(command, block);
    const wanted = block.parameters.length;
    if (values.length > wanted && !this.#warnedOfExtras && values.slice(wanted).some((value) => (value ?? '') !== '')) {
      this.#warnedOfExtras = true;
      const reason = `the template ${quote(name)} takes ${wanted} values, so those after them are ignored`;
      this.book.warn('EXTRA_VALUES', reason, this.#place(origin));
    }
    if (origin?.reader) origin.reader.line = origin.line;
    section.append(block, values, origin?.reader);
  }

  #direct(name: string, command: Command, origin: Origin | undefined): void {
    const words = command.slice(1).map((word) => String(word ?? '').trim());
    while (words.at(-1) === '') words.pop();
    if (name === '#sheet') this.#startSheet(words[0] ?? '', words[1]);
    else if (name === '#end') this.#endSheet();
    else if (name === '#select') this.#openSection(name).catalog.select(words);
    else if (name !== '#template') {
      throw badCommand(`there is no command ${quote(name)}; use a template's name, or ${quoteAll(DIRECTIVES)}`);
    } else if (this.#openSection(name).catalog.define(words) > 0) {
      this.book.warn(
        'EXTRA_VALUES',
        'the styles do not divide into rows, so the last are ignored',
        this.#place(origin),
      );
    }
  }

  #openSection(name: string): Section {
    if (this.#section) return this.#section;
    throw badCommand(`${quote(name)} comes before any #sheet command; start with one that names ${this.#choices()}`);
  }

  #choices(): string {
    if (this.#catalogs.length > 0)
      return `a sheet with templates: ${quoteAll(this.#catalogs.map(({ design }) => design.name))}`;
    return `a sheet with templates, of which ${this.#template.file ?? 'the workbook'} has none; mark one with @tbegin(name) and @tend in notes`;
  }

  #startSheet(source: string, name: string | undefined): void {
    this.#endSheet();
    const catalog = findSheet(this.#catalogs, source, ({ design }) => design.name);
    if (!catalog)
      throw new SheetError('UNKNOWN_SHEET', `#sheet names ${quote(source)}, but must name ${this.#choices()}`);
    const { design } = catalog;
    this.#section = new Section(catalog, name || design.name, (sheetName) => this.#addSheet(design, sheetName));
  }

  #endSheet(): void {
    this.#section?.finish();
    this.#section = undefined;
  }

  #addSheet(design: SheetDesign, name: string): OutputSheet {
    const tables = new Map<string, string>();
    for (const table of design.layout.tables) {
      const free = freeTableName(table.name, this.#tableNames);
      this.#tableNames.add(free.toLowerCase());
      if (free !== table.name) tables.set(table.name.toLowerCase(), free);
    }
    const find = (other: string): Whereabouts | undefined => this.#whereabouts(other, design.name);
    const sheet = this.book.addSheet(name);
    const copy = new OutputSheet(design, {
      sheet,
      styleOf: this.#styleOf,
      home: design,
      find,
      tables,
      needs: this.#needs,
    });
    if (this.#copies.push(copy) === 1) this.book.activeSheet = this.book.sheets.length - 1;
    // A table's header cells may have to be mended on closing.
    this.book.early.offer(design.layout.tables.length === 0 ? sheet : undefined);
    return copy;
  }

  /** A template sheet stands for the latest output made from it, or else for one of its own name that is yet to come. */
  #whereabouts(name: string, askedBy: string): Whereabouts | undefined {
    if (this.#kept.has(name.toLowerCase())) return { name, origin: 0 };
    const design = findSheet(this.#catalogs, name, (catalog) => catalog.design.name)?.design;
    if (!design) return undefined;
    const copy = this.#copies.findLast((made) => made.design === design);
    if (!copy) this.#needs.sheet(design.name, askedBy);
    return { name: copy?.builder.name ?? name, origin: design.origin };
  }

  #finish(): void {
    const { book } = this;
    const { source } = this.#template;
    this.#endSheet();
    if (this.#copies.length + this.#kept.size === 0) {
      throw badCommand(`there is nothing to write; start with a #sheet command that names ${this.#choices()}`);
    }
    const sheetNames = source.sheets.map(({ name }) => name);
    this.#needs.check(book, carryNames(source.names, sheetNames, this.#kept, this.#copies, book));
    warnNotCarried(book, source.unmodelled);
  }
}
