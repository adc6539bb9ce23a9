import { type FormulaPart, joinFormula, splitFormula } from '../../formula/references.js';
import { cellName, parseRange } from '../../model/address.js';
import type { CellDetail } from '../../model/cell.js';
import { damaged } from '../../model/errors.js';
import { MAX_TEXT_LENGTH } from '../../model/limits.js';
import type { Attributes } from '../../xml/parser.js';

interface SharedFormula {
  text: string;
  row: number;
  col: number;
  /** The last row that may use it. */
  bottom: number;
}

/** Excel starts a new shared formula every few dozen rows, so only recent ones stay tokenised. */
const TOKENISED_KEPT = 4096;
/** Past this many shared formulas, those whose range lies above are forgotten. */
const SHARED_KEPT = 16_384;

/** Turns the `f` elements of one pass into details, expanding shared formulas (ECMA-376 Part 1, 18.3.1.40). */
export class FormulaReader {
  readonly #shared = new Map<string | undefined, SharedFormula>();
  readonly #tokenised = new Map<SharedFormula, FormulaPart[]>();
  /** What the unfinished row's shared formulas took the place of. */
  #replaced: [string | undefined, SharedFormula | undefined][] = [];
  #pruneAt = SHARED_KEPT;

  read(attributes: Attributes, raw: string, row: number, col: number): CellDetail | undefined {
    const text = raw.startsWith('=') ? raw.slice(1) : raw;
    if (attributes.t === 'dataTable') return { native: { formula: attributes as Record<string, string> } };
    if (text === '') return attributes.t === 'shared' ? this.#expand(attributes.si, row, col) : undefined;
    if (attributes.t === 'shared') {
      // Each member gets a copy, so a small file could otherwise fill the memory.
      if (text.length > MAX_TEXT_LENGTH)
        throw damaged('a shared formula is longer than Excel allows', { cell: cellName(row, col) });
      this.#replaced.push([attributes.si, this.#shared.get(attributes.si)]);
      this.#shared.set(attributes.si, { text, row, col, bottom: parseRange(attributes.ref ?? '')?.bottom ?? Infinity });
    }
    if (attributes.t !== 'array') return { formula: text };
    return {
      formula: text,
      arrayRange: parseRange(attributes.ref ?? '') ?? { top: row, left: col, bottom: row, right: col },
    };
  }

  finishRow(row: number): void {
    if (this.#replaced.length === 0) return;
    this.#replaced = [];
    if (this.#shared.size < this.#pruneAt) return;
    for (const [id, { bottom }] of this.#shared) if (bottom < row) this.#shared.delete(id);
    this.#pruneAt = 2 * this.#shared.size + SHARED_KEPT;
  }

  /** Forgets what the unfinished row has shared, since it will be read again. */
  rollBack(): void {
    for (const [id, formula] of this.#replaced.splice(0).reverse()) {
      if (formula) this.#shared.set(id, formula);
      else this.#shared.delete(id);
    }
  }

  #expand(id: string | undefined, row: number, col: number): CellDetail | undefined {
    const master = this.#shared.get(id);
    if (!master) return undefined;
    let parts = this.#tokenised.get(master);
    if (!parts) {
      if (this.#tokenised.size >= TOKENISED_KEPT) this.#tokenised.clear();
      parts = splitFormula(master.text);
      this.#tokenised.set(master, parts);
    }
    return { formula: joinFormula(parts, row - master.row, col - master.col) };
  }
}
