import {
  type Corner,
  type FormulaPart,
  isReference,
  joinFormula,
  type Reference,
  renameSheets,
} from '../../../formats/formula/references.js';

/** Where a sheet of the template workbook is in the output. */
export interface Whereabouts {
  name: string;
  /** The column that became column A. */
  origin: number;
}

/** How the formulas of one template sheet read on one output sheet. */
export interface FormulaScope {
  /** The template sheet. */
  home: Whereabouts;
  /** Undefined for a sheet that the output will not have. */
  find(sheet: string): Whereabouts | undefined;
  /** New table names by the old ones in lower case. */
  tables: ReadonlyMap<string, string>;
}

const BROKEN = '#REF!';

/** A reference with its absolute and its relative columns moved. A range loses the columns left of A. */
function moveColumns(reference: Reference, absolute: number, relative: number): Reference | string {
  const { from, to = from } = reference;
  if (from.col === undefined) return reference;
  const [left, right] = [from, to].map(({ col, fixedCol }) => Number(col) + (fixedCol ? absolute : relative));
  if (left < 0 && right < 0) return BROKEN;
  const at = (corner: Corner, col: number): Corner => ({ ...corner, col: Math.max(0, col) });
  return { ...reference, from: at(from, left), to: reference.to && at(to, right) };
}

function renameTables(text: string, tables: ReadonlyMap<string, string>): string {
  if (tables.size === 0) return text;
  return text.replace(
    /"[^"]*"|\[[^\]]*\]|[\p{L}_\\][\p{L}\p{N}_.]*\(?/gu,
    (word) => tables.get(word.toLowerCase()) ?? word,
  );
}

/**
 * A formula as it reads `cols` to the right on an output sheet, with its rows still to move. References to other
 * sheets become text, so that they stay where they are.
 */
export function bindFormula(parts: readonly FormulaPart[], cols: number, scope: FormulaScope): FormulaPart[] {
  const bound: FormulaPart[] = [];
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i];
    if (typeof part === 'string') bound.push(renameTables(part, scope.tables));
    else if (isReference(part)) bound.push(moveColumns(part, -scope.home.origin, cols));
    else if (part.prefix.toLowerCase() !== scope.home.name.toLowerCase()) {
      const names = part.prefix.split(':');
      const sheets = names.map((name) => scope.find(name));
      const next = parts[++i] ?? '';
      if (!sheets.every((sheet) => sheet !== undefined)) {
        bound.push(BROKEN, typeof next === 'string' ? next.replace(/^(#REF!|[\p{L}\p{N}_.\\]+)/u, '') : '');
        continue;
      }
      const moved = isReference(next) ? moveColumns(next, -sheets[0].origin, -sheets[0].origin) : next;
      const renames = new Map(names.map((name, at) => [name.toLowerCase(), sheets[at].name]));
      bound.push(renameSheets(joinFormula([part, moved]), renames));
    }
  }
  return bound;
}

/** Whether binding left a reference with nothing to point to. */
export function wasBroken(original: readonly FormulaPart[], bound: readonly FormulaPart[]): boolean {
  return joinFormula(bound).split(BROKEN).length > joinFormula(original).split(BROKEN).length;
}

/**
 * A total such as `SUM(E$2:E2)` over no rows at all would read `E$2:E1` and include its own cell. Such a range is
 * cut to the row above, so that an empty report has no circular reference.
 */
export function withoutCycles(parts: readonly FormulaPart[], sourceRow: number, rows: number): FormulaPart[] {
  return parts.map((part) => {
    if (!isReference(part) || !part.to || !part.from.fixedRow || part.to.fixedRow) return part;
    const [start, end] = [Number(part.from.row), Number(part.to.row)];
    const isInverted = start <= end && end < sourceRow && start >= sourceRow + rows;
    return isInverted ? { ...part, from: { ...part.from, row: end, fixedRow: false } } : part;
  });
}
