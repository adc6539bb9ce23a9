import type { ColumnSpan } from '../../model/layout.js';
import { WIDTH_UNITS } from '../codes.js';
import { XLS_COLUMNS } from '../records.js';
import { bit, bits, type Fields } from './fields.js';
import type { Styles } from './styles.js';

type ColumnSettings = Omit<ColumnSpan, 'first' | 'last'>;

/** Gathers ColInfo records (MS-XLS 2.4.53). Where they overlap, the last wins. */
export class ColumnReader {
  readonly #styles: Styles;
  readonly #columns = new Array<ColumnSettings | undefined>(XLS_COLUMNS);

  constructor(styles: Styles) {
    this.#styles = styles;
  }

  add(fields: Fields): void {
    const [first, last, width, xf, flags] = Array.from({ length: 5 }, () => fields.u16());
    const [level, style] = [bits(flags, 8, 3), this.#styles.position(xf)];
    const settings = {
      ...(width > 0 && { width: width / WIDTH_UNITS }),
      ...((bit(flags, 0) || width === 0) && { hidden: true }),
      ...(level > 0 && { level }),
      ...(bit(flags, 12) && { collapsed: true }),
      ...(style > 0 && { style }),
    };
    this.#columns.fill(settings, first, last + 1);
  }

  finish(): ColumnSpan[] {
    const spans: ColumnSpan[] = [];
    for (const [col, settings] of this.#columns.entries()) {
      if (!settings) continue;
      if (settings === this.#columns[col - 1]) spans[spans.length - 1].last = col;
      else spans.push({ first: col, last: col, ...settings });
    }
    return spans;
  }
}
