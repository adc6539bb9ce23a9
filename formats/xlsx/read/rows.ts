import { DEFAULT_LIMITS, type Limits } from '../../model/limits.js';
import { DEFAULT_PALETTE } from '../../model/palette.js';
import type { Row } from '../../model/row.js';
import { DEFAULT_STYLE } from '../../model/style.js';
import { SplitParser } from '../../xml/split-parser.js';
import { type Take, TreeBuilder } from '../../xml/tree.js';
import { RowCollector } from './row-collector.js';
import { addRowElement } from './row-elements.js';
import { RowScanner } from './row-scanner.js';
import { StyleElements } from './style-elements.js';

export interface SheetParserOptions {
  part: string;
  limits: Limits;
  /** Sees each element outside `sheetData`. By default none is kept. */
  take?: Take;
  /** Leave everything to sax, the reference that the scanner is tested against. */
  saxOnly?: boolean;
}

/** A parser for a worksheet part that puts its rows in `out` and the rest in `tree`. */
export function sheetParser(
  out: RowCollector,
  { part, limits, take = () => true, saxOnly }: SheetParserOptions,
): { parser: SplitParser; tree: TreeBuilder } {
  const tree = new TreeBuilder((element, ancestors) => {
    if (ancestors[1]?.name !== 'sheetData') return take(element, ancestors);
    if (element.name === 'row') addRowElement(out, element);
    return element.name === 'row' || ancestors.length === 2;
  }, limits);
  const scanner = saxOnly ? undefined : (prefix: string) => new RowScanner(prefix, out, limits.token_length);
  return {
    parser: new SplitParser({ part, limits, list: 'sheetData', item: 'row', depth: 2, handler: tree, scanner }),
    tree,
  };
}

/** Reads back a run of whole `row` elements that our writer made, with their formulas and rich text. */
export function decodeRows(xml: Buffer): Row[] {
  const elements = new StyleElements([], DEFAULT_PALETTE);
  const out = new RowCollector(
    {
      strings: undefined,
      fonts: (properties) => elements.font(properties, DEFAULT_STYLE.font),
      date1904: false,
      styleCount: 2 ** 30,
      dateStyle: (style) => style,
    },
    { formulas: true, richText: true },
  );
  const { parser } = sheetParser(out, { part: 'a spooled sheet', limits: DEFAULT_LIMITS });
  parser.write(Buffer.from('<worksheet><sheetData>'));
  parser.write(xml);
  parser.write(Buffer.from('</sheetData></worksheet>'));
  parser.end();
  return out.takeAll();
}
