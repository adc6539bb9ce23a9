import assert from 'node:assert/strict';
import { parseRange as range } from '../../../../formats/model/address.js';
import { memoryBook, memorySheet } from '../../../support/memory-book.js';
import { validation } from './sample.js';
import { plain, roundTrip } from './support.js';

async function after(layout) {
  const result = await roundTrip(memoryBook([memorySheet('S', [], layout), memorySheet('Lists', [])]));
  return { ...result, ...(await result.book.sheets[0].layout()) };
}

const rule = (rest) => ({ ranges: [range('B2:B9')], formulas: [], style: { font: { bold: true } }, ...rest });

describe('rules in xls', () => {
  it('reaches another sheet through one hidden name', async () => {
    const { validations, conditionalFormats, book } = await after({
      validations: [validation('A1', { formulas: ['Lists!$A$1:$A$5'] })],
      conditionalFormats: [rule({ type: 'expression', formulas: ['COUNTIF(Lists!$A$1:$A$5,B2)=Lists!C2'] })],
    });
    assert.deepEqual(validations[0].formulas, ['_RuleRange1']);
    assert.deepEqual(conditionalFormats[0].formulas, ['COUNTIF(_RuleRange1,B2)=_RuleRange2']);
    assert.deepEqual(book.names, [
      { name: '_RuleRange1', formula: 'Lists!$A$1:$A$5', hidden: true },
      { name: '_RuleRange2', formula: 'Lists!B1', hidden: true },
    ]);
  });

  it('clips whole columns, and sees formulas from the first range that is left', async () => {
    const ranges = [range('B70000'), range('C:C')];
    const { validations, warnings } = await after({
      validations: [validation('A1', { ranges, type: 'custom', formulas: ['A70001>0'] })],
    });
    assert.deepEqual([validations[0].ranges, validations[0].formulas], [[range('C:C')], ['B2>0']]);
    assert.match(warnings.join(), /^NOT_CARRIED: validations past IV65536/);
  });

  it('spreads a rule of many ranges over several records', async () => {
    const ranges = Array.from({ length: 1200 }, (_, i) => range(`A${i * 2 + 1}`));
    const { validations } = await after({
      validations: [validation('A1', { ranges, type: 'custom', formulas: ['B1'] })],
    });
    assert.deepEqual(
      validations.flatMap((each) => each.ranges),
      ranges,
    );
    for (const { ranges, formulas } of validations) assert.deepEqual(formulas, [`B${ranges[0].top + 1}`]);
  });

  for (const [given, formula] of [
    [{ type: 'duplicateValues' }, 'AND(COUNTIF($B$2:$B$9,B2)>1,NOT(ISBLANK(B2)))'],
    [{ type: 'top10', rank: 3, bottom: true }, 'IF(ISNUMBER(B2),B2<=SMALL($B$2:$B$9,MIN(3,COUNT($B$2:$B$9))))'],
    [{ type: 'aboveAverage', equalAverage: true }, 'IF(ISNUMBER(B2),B2>=AVERAGE($B$2:$B$9))'],
    [{ type: 'beginsWith', formulas: ['LEFT(B2,1)="a"'] }, 'LEFT(B2,1)="a"'],
  ] as const) {
    it(`writes ${given.type} as a formula`, async () => {
      const { conditionalFormats, warnings } = await after({ conditionalFormats: [rule(given)] });
      assert.deepEqual(
        [conditionalFormats[0].type, conditionalFormats[0].formulas, warnings],
        ['expression', [formula], []],
      );
    });
  }

  it('keeps scales, bars, icons and a fourth rule in order, and says who can see them', async () => {
    const [min, max, half] = [{ type: 'min' }, { type: 'max' }, { type: 'percent', value: '50' }];
    const colors = [{ rgb: 'F8696B' }, { rgb: 'FFEB84' }, { rgb: '63BE7B' }];
    const base = { ranges: [range('B2:B9')], formulas: [], stopIfTrue: false };
    const formula = (n) => ({ ...base, type: 'expression', formulas: [`B2=${n}`], style: {} });
    const icons = [
      { type: 'num', value: '0' },
      { ...half, exclusive: true },
      { type: 'formula', value: '$A$1' },
    ];
    const rules = [
      formula(1),
      { ...base, type: 'colorScale', thresholds: [min, half, max], colors },
      ...[2, 3, 4].map(formula),
      { ...base, type: 'dataBar', thresholds: [min, max], colors: [colors[0]], hideValue: true },
      { ...base, type: 'iconSet', iconSet: '3Flags', thresholds: icons, hideValue: false, reverse: true },
    ];
    const { conditionalFormats, warnings, named } = await after({ conditionalFormats: rules });
    assert.deepEqual(plain(conditionalFormats), rules);
    assert.deepEqual([named('CondFmt').map((data) => data[0]), warnings.length], [[3, 1], 1]);
    assert.match(warnings[0], /^NEWER_FEATURE/);
  });

  it('keeps a rule without its number format, and says so', async () => {
    const given = rule({
      type: 'expression',
      formulas: ['B2'],
      style: { numberFormat: '0.0', font: { strike: true } },
    });
    const { conditionalFormats, warnings } = await after({ conditionalFormats: [given] });
    assert.deepEqual(conditionalFormats[0].style, { font: { strike: true } });
    assert.match(warnings.join(), /^NOT_CARRIED: .*number format/);
  });

  it('leaves out a rule that xls cannot hold, and says why', async () => {
    const { validations, conditionalFormats, warnings } = await after({
      validations: [validation('A1', { formulas: [`"${'a,'.repeat(128)}"`] })],
      conditionalFormats: [
        rule({ type: 'expression', formulas: ['OR(B2={1,2})'] }),
        rule({ type: 'iconSet', iconSet: '3Stars', thresholds: Array(3).fill({ type: 'min' }) }),
      ],
    });
    assert.deepEqual([validations, conditionalFormats], [[], []]);
    assert.match(
      warnings.join(),
      /format is left out.*array constant.*"3Stars".*validation is left out.*255 characters/,
    );
  });
});
