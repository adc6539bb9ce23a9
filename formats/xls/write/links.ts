import type { Reference } from '../../formula/references.js';
import { quote, SheetError } from '../../model/errors.js';
import type { Table } from '../../model/layout.js';
import { ADD_INS, OWN_BOOK } from '../codes.js';
import { BUILTIN_NAMES, RecordId } from '../records.js';
import { Ptg } from '../tokens.js';
import type { Bytes } from './bytes.js';
import type { CompiledFormula, FormulaLinks, FormulaPlace, NameIndex } from './formula-compiler.js';
import { beyondXls, otherWorkbook } from './formula-parser.js';
import { tooMany } from './limits.js';
import { tableReference } from './tables.js';

/** A defined name (MS-XLS 2.4.150, Lbl). Without a formula, it is a name that formulas use and nothing defines. */
export interface Label {
  name: string;
  sheet?: number;
  flags: number;
  formula?: CompiledFormula;
}

export const LabelFlag = { Hidden: 0x01, Function: 0x02, Macro: 0x04, Procedure: 0x08, BuiltIn: 0x20 } as const;
/** What a link has in place of a sheet's position (2.5.344, XTI). */
const NO_SHEET = 0xfffe;
const DELETED_SHEET = 0xffff;
const MAX_ENTRIES = 0xffff;
const MAX_NAME_LENGTH = 255;
const NOTHING = new Uint8Array(0);
const REF_ERROR = Uint8Array.of(Ptg.Err, 0x17);
const NAME_ERROR = Uint8Array.of(Ptg.Err, 0x1d);

/** The definition of a name that leads nowhere. */
export const BROKEN_FORMULA: CompiledFormula = { tokens: REF_ERROR, extra: NOTHING };

function builtInCode(name: string): number {
  const bare = name.toLowerCase().replace(/^_xlnm\./, '');
  return bare.length === name.length ? -1 : BUILTIN_NAMES.findIndex((known) => known.toLowerCase() === bare);
}

/** Formulas may spell a built-in name without its prefix. */
function keyOf(name: string, sheet: number | undefined): string {
  return `${sheet}!${name.toLowerCase().replace(/^_xlnm\./, '')}`;
}

/** The sheets, names and add-in functions that formulas point to. Each gets its number when it is first used. */
export class LinkTable implements FormulaLinks {
  readonly #sheets: readonly string[];
  readonly #positions: Map<string, number>;
  readonly #tables: readonly (readonly Table[])[];
  readonly #spans = new Map<string, { link: number; words: number[] }>();
  readonly #labels: Label[] = [];
  readonly #labelIndexes = new Map<string, number>();
  readonly #hiddenNames = new Map<string, NameIndex>();
  readonly #addIns: string[] = [];

  /** `tables` are by sheet. */
  constructor(sheets: readonly string[], tables: readonly (readonly Table[])[] = []) {
    this.#sheets = sheets;
    this.#positions = new Map(sheets.map((name, position) => [name.toLowerCase(), position]));
    this.#tables = tables;
  }

  /** Adds a name, whose formula may be set later. Undefined if its scope has the name already. */
  define(label: Label): Label | undefined {
    const key = keyOf(label.name, label.sheet);
    if (this.#labelIndexes.has(key)) return undefined;
    if (label.name.length > MAX_NAME_LENGTH) throw beyondXls(`has a name of over ${MAX_NAME_LENGTH} characters`);
    if (this.#labels.length === MAX_ENTRIES) throw tooMany(MAX_ENTRIES, 'defined names');
    this.#labelIndexes.set(key, this.#labels.push(label));
    return label;
  }

  sheetLink(prefix: string | undefined, { sheet = 0 }: Pick<FormulaPlace, 'sheet'>): number {
    const ends = prefix === undefined ? [sheet] : prefix.split(':').map((name) => this.#position(name));
    return this.#link(0, Math.min(...ends), Math.max(...ends));
  }

  deletedSheetLink(): number {
    return this.#link(0, DELETED_SHEET, DELETED_SHEET);
  }

  name(name: string, prefix: string | undefined, place: FormulaPlace): NameIndex {
    // `[0]!Name` is how xlsx spells a name of the workbook itself.
    const sheet = prefix === undefined ? place.sheet : prefix === '[0]' ? undefined : this.#position(prefix);
    const local = sheet === undefined ? undefined : this.#labelIndexes.get(keyOf(name, sheet));
    if (local === undefined) return this.#globalName({ name, flags: 0 });
    return prefix === undefined ? { index: local } : { index: local, link: this.#link(0, NO_SHEET, NO_SHEET) };
  }

  addIn(name: string): NameIndex {
    const index = this.#addIns.indexOf(name) + 1 || this.#addIns.push(name);
    return { index, link: this.#link(1, NO_SHEET, NO_SHEET) };
  }

  functionName(name: string): NameIndex {
    const flags = LabelFlag.Function | LabelFlag.Procedure;
    if (!name.startsWith('_xlfn.')) return this.#globalName({ name, flags: flags | LabelFlag.Macro });
    return this.#globalName({ name, flags: flags | LabelFlag.Hidden, formula: { tokens: NAME_ERROR, extra: NOTHING } });
  }

  nameFor(tokens: Uint8Array): NameIndex {
    const key = tokens.join();
    let found = this.#hiddenNames.get(key);
    for (let number = this.#hiddenNames.size + 1; !found; number++) {
      const label = { name: `_RuleRange${number}`, flags: LabelFlag.Hidden, formula: { tokens, extra: NOTHING } };
      if (this.define(label)) found = { index: this.#labels.length };
    }
    this.#hiddenNames.set(key, found);
    return found;
  }

  isTable(name: string): boolean {
    return this.#tables.some((tables) => tables.some((table) => table.name.toLowerCase() === name.toLowerCase()));
  }

  tableRange(text: string, place: FormulaPlace): Reference | undefined {
    return tableReference(text, place, this.#tables, this.#sheets);
  }

  /** 2.1.7.20.3: the SUPBOOKs, with the ExternSheet record after the last, and then the LBLs. */
  write(out: Bytes): void {
    if (this.#spans.size > 0) {
      out.record(RecordId.SupBook, this.#sheets.length, OWN_BOOK);
      if (this.#addIns.length > 0) out.record(RecordId.SupBook, 1, ADD_INS);
      for (const name of this.#addIns) {
        out.open(RecordId.ExternName).zeros(6).shortText(name).u16(REF_ERROR.length).raw(REF_ERROR).end();
      }
      out.open(RecordId.ExternSheet).u16(this.#spans.size);
      for (const { words } of this.#spans.values()) out.keepTogether(6).words(...words);
      out.end();
    }
    for (const label of this.#labels) writeLabel(out, label);
  }

  #position(name: string): number {
    const position = this.#positions.get(name.replace(/^\[0\]/, '').toLowerCase());
    if (position !== undefined) return position;
    if (name.includes('[') || /\.xl[a-z]{1,2}$/i.test(name)) throw otherWorkbook();
    throw new SheetError('UNKNOWN_SHEET', `refers to the sheet ${quote(name)}, which the workbook does not have`);
  }

  #link(...words: [book: number, first: number, last: number]): number {
    const key = words.join();
    const link = this.#spans.get(key)?.link ?? this.#spans.size;
    if (link === MAX_ENTRIES) throw tooMany(MAX_ENTRIES, 'different references to sheets');
    if (link === this.#spans.size) this.#spans.set(key, { link, words });
    return link;
  }

  #globalName(label: Label): NameIndex {
    this.define(label);
    return { index: this.#labelIndexes.get(keyOf(label.name, undefined)) as number };
  }
}

function writeLabel(out: Bytes, { name, sheet, flags, formula }: Label): void {
  const code = builtInCode(name);
  const text = code < 0 ? name : String.fromCharCode(code);
  const { tokens = NOTHING, extra = NOTHING } = formula ?? {};
  out
    .open(RecordId.Lbl)
    .words(flags | (code < 0 ? 0 : LabelFlag.BuiltIn), text.length << 8, tokens.length, 0, (sheet ?? -1) + 1, 0, 0)
    .characters(text)
    .raw(tokens)
    .flow(extra)
    .end();
}
