import type { StoredValue } from '../../../formats/model/cell.js';
import type { TextTable } from '../../../formats/model/text-table.js';
import { compileDisplay } from '../../../formats/number/display.js';
import { dateConverter } from '../../reader/dates.js';
import type { Table } from './table.js';

/** The flags that choose between raw and displayed values. */
export interface Spelling {
  formatted?: boolean;
  dates?: 'iso' | 'serial';
  locale?: string;
}

type Speller = (value: StoredValue) => StoredValue;

/** Spells a table's cells as raw values with ISO dates, or as Excel displays them. */
export function createSpell(table: Table, { formatted, dates = 'iso', locale }: Spelling): TextTable['spell'] {
  const { date1904 } = table;
  /** By style, the custom ones in the odd places; `null` leaves values as they are. */
  const spellers: (Speller | null)[] = [];

  function compile(style: number): Speller | null {
    const code = table.styleAt(style).numberFormat;
    if (formatted || table.isCustom(style)) return compileDisplay(code, { date1904, locale });
    const toDate = dateConverter(code, dates, date1904);
    return toDate ? (value) => (typeof value === 'number' ? (toDate(value) as string | number) : value) : null;
  }

  return ({ values, styles }, at) => {
    const style = styles[at];
    const slot = style < 0 ? -1 - 2 * style : 2 * style;
    if (spellers[slot] === undefined) spellers[slot] = compile(style);
    const speller = spellers[slot];
    return speller === null ? values[at] : speller(values[at]);
  };
}
