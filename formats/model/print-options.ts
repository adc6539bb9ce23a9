// Apart from the PDF code, so that a writer can refuse a bad option at once without loading it.
import { invalid, quoteAll } from './errors.js';

/** Excel's indexes for the papers that an option can name. */
export const PAPER_NAMES = { letter: 1, tabloid: 3, legal: 5, executive: 7, a3: 8, a4: 9, a5: 11, b4: 12, b5: 13 };

type PrintOptions = Partial<Record<'fonts' | 'sheets' | 'landscape' | 'fit_width' | 'paper', unknown>>;

/** Throws for an option of a PDF that no workbook could make right. */
export function checkPrintOptions(options: PrintOptions): void {
  if (typeof options !== 'object' || options === null) throw invalid('the options of a PDF must be an object');
  for (const name of ['fonts', 'sheets'] as const) {
    if (options[name] !== undefined && !Array.isArray(options[name])) throw invalid(`${name} must be an array`);
  }
  for (const name of ['landscape', 'fit_width'] as const) {
    if (typeof (options[name] ?? false) !== 'boolean') throw invalid(`${name} must be true or false`);
  }
  if (options.paper !== undefined && !Object.hasOwn(PAPER_NAMES, String(options.paper))) {
    throw invalid(`paper must be one of ${quoteAll(Object.keys(PAPER_NAMES))}`);
  }
}
