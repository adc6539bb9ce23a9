import type { OperandClass, ParameterKind } from '../functions.js';

// Each operand token says whether it is wanted as a reference, a value or an array (MS-XLS 2.2.2.4). Excel takes
// the token's word for it, so the wrong class turns a sound formula into #VALUE!.

/** What a place in a formula asks of the expression there. */
export interface Demand {
  /** A reference is to be looked up. */
  values: boolean;
  /** The class that anything but a reference gets. */
  forced?: 'V' | 'A';
  /** It was asked of an enclosing function, and passes on through functions that give a reference. */
  inherited?: boolean;
}

export const ONE_VALUE: Demand = { values: true, forced: 'V' };
export const AS_GIVEN: Demand = { values: false };
export const REFERENCE_OR_ARRAY: Demand = { values: false, forced: 'A' };

/** `inArray` is for formulas that work on arrays throughout: array formulas, names and rules. */
export function classFor(natural: OperandClass, { values, forced }: Demand, inArray: boolean): OperandClass {
  if (natural === 'R' && !values) return 'R';
  return forced ?? (inArray || natural === 'A' ? 'A' : 'V');
}

/** What a function asks of an argument, given what is asked of the function and the class that it returns. */
export function argumentDemand(kind: ParameterKind, outer: Demand, returns: OperandClass): Demand {
  switch (kind) {
    case 'V': {
      const stops = returns === 'R' && (outer.forced === 'V' || !(outer.values || outer.inherited));
      return { values: true, forced: stops ? undefined : outer.forced };
    }
    case 'S':
      return ONE_VALUE;
    case 'A':
      return { values: true, forced: 'A' };
    case 'R':
      return outer.forced === 'A' ? { ...REFERENCE_OR_ARRAY, inherited: true } : AS_GIVEN;
    case 'O':
      return AS_GIVEN;
    case 'B':
      return REFERENCE_OR_ARRAY;
  }
}

const CLASS_OFFSETS = { R: 0, V: 0x20, A: 0x40 } as const;

export function withClass(token: number, operandClass: OperandClass): number {
  return token + CLASS_OFFSETS[operandClass];
}
