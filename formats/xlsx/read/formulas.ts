import { type FormulaPart, joinFormula, splitFormula } from '../../formula/references.js';
import { parseRange } from '../../model/address.js';
import type { CellDetail } from '../../model/cell.js';
import type { Attributes } from '../../xml/parser.js';

interface SharedFormula {
  text: string;
  row: number;
  col: number;
}

/** Excel starts a new shared formula every few dozen rows, so only recent ones stay tokenised. */
const TOKENISED_KEPT = 4096;

/** Turns the `f` elements of one pass into details, expanding shared formulas (ECMA-376 Part 1, 18.3.1.40). */
export class FormulaReader {
  readonly #shared = new Map<string | undefined, SharedFormula>();
  readonly #tokenised = new Map<SharedFormula, FormulaPart[]>();

  read(attributes: Attributes, raw: string, row: number, col: number): CellDetail | undefined {
    const text = raw.startsWith('=') ? raw.slice(1) : raw;
    if (attributes.t === 'dataTable') return { native: { formula: attributes as Record<string, string> } };
    if (text === '') return attributes.t === 'shared' ? this.#expand(attributes.si, row, col) : undefined;
    if (attributes.t === 'shared') this.#shared.set(attributes.si, { text, row, col });
    if (attributes.t !== 'array') return { formula: text };
    return {
      formula: text,
      arrayRange: parseRange(attributes.ref ?? '') ?? { top: row, left: col, bottom: row, right: col },
    };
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
