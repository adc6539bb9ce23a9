import assert from 'node:assert/strict';
import fc from 'fast-check';
import { FUNCTIONS } from '../../../formats/formula/functions/index.js';
import { evaluate } from './support.js';

const RUNS = { seed: 6, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };

const FORMULAS = [
  'IF(SUM(B1:B5)>100,"big"&A1,-B2^2%)',
  "VLOOKUP(A2,$A$1:$C$5,3,FALSE)&'It''s March'!A1",
  'SUMPRODUCT((C1:C5="north")*B1:B5,{1;2;3;4;5})',
  'TEXT(DATE(2024,D2,1),"d mmm yyyy")&Where',
  'SUM(Jan:Feb!A1,(B1,B3),B1:B4 A3:D5,Prices)',
  '_xlfn.LET(_xlpm.x,B1,IFERROR(_xlpm.x/E4,#N/A))',
  'COUNTIFS(C:C,"n*",B:B,">"&Rate)+Sales[[#Totals],[Sum]]',
];
const PIECES = [
  ...'()[]{},;:!"\'#$%&*+-./<=>@^\\ 019AEé\n\0',
  '',
  '#REF!',
  '1E999',
  'XFD1048576',
  'SUM(',
  '_xlref.0',
  'LAMBDA(x,x)',
];
const ARGUMENTS = [
  '',
  '0',
  '1',
  '-1',
  '2.5',
  '1E9',
  '-1E308',
  '1E-300',
  '""',
  '"x"',
  '"*"',
  'TRUE',
  '#N/A',
  'E4',
  'B1:B5',
  'A1:F6',
  '{1,2}',
  '(B1,B2)',
];

async function givesValue(formula: string): Promise<void> {
  const value = (await evaluate(formula)).at('H2');
  assert.ok(
    typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value),
    `${formula} gave ${value}`,
  );
}

describe('any formula text gives a value or an error value', () => {
  it('after random edits', async () => {
    const edit = fc.tuple(fc.nat(60), fc.nat(4), fc.constantFrom(...PIECES));
    const mutant = fc
      .tuple(fc.constantFrom(...FORMULAS), fc.array(edit, { minLength: 1, maxLength: 3 }))
      .map(([formula, edits]) =>
        edits.reduce((text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut), formula),
      );
    await fc.assert(fc.asyncProperty(mutant, givesValue), RUNS);
  });

  it('with any arguments to any function', async () => {
    const call = fc
      .constantFrom(...FUNCTIONS)
      .chain(([name, { required, parameters }]) =>
        fc
          .array(fc.constantFrom(...ARGUMENTS), { minLength: required, maxLength: parameters.length })
          .map((args) => `${name}(${args})`),
      );
    await fc.assert(fc.asyncProperty(call, givesValue), RUNS);
  });
});
