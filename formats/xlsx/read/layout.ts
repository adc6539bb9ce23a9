import { parseCell, parseRange, spanning } from '../../model/address.js';
import { type ColumnSpan, emptyLayout, type Hyperlink, type SheetLayout, type SheetView } from '../../model/layout.js';
import { MAX_COLUMNS } from '../../model/limits.js';
import { pixelsToWidth } from '../../model/units.js';
import {
  child,
  childrenNamed,
  descendants,
  flag,
  numeric,
  prefixedAttribute,
  type XmlElement,
} from '../../xml/tree.js';
import type { Relationship } from '../package.js';
import { readPageSetup } from './page.js';
import { knownStyle } from './row-elements.js';
import { type RankedFormat, readConditionalFormats, readValidation } from './rules.js';
import type { StyleSheet } from './styles.js';
import { optionalText } from './text.js';

/** What the model has no record for, by the element that shows a sheet has it. */
const UNMODELLED = {
  controls: 'form controls',
  oleObjects: 'embedded objects',
  legacyDrawingHF: 'header and footer pictures',
  picture: 'background pictures',
  sparklineGroups: 'sparklines',
  slicerList: 'slicers',
  scenarios: 'scenarios',
  filterColumn: 'filter criteria',
};

/** Excel's widest column: 255 characters and their padding. */
const WIDEST = 256;

function widthOf(attribute: string | undefined): number | undefined {
  const width = numeric(attribute);
  return width === undefined || width < 0 ? undefined : Math.min(width, WIDEST);
}

/** The `col` elements as sorted spans. Where they overlap, the first wins. */
export function readColumns(sheet: XmlElement | undefined, styleCount: number): ColumnSpan[] {
  const elements = childrenNamed(sheet, 'cols').flatMap((cols) => childrenNamed(cols, 'col'));
  const spans = elements.map(({ attributes }): ColumnSpan => {
    const first = Math.floor(numeric(attributes.min) ?? 1) - 1;
    const span = {
      width: widthOf(attributes.width),
      hidden: flag(attributes.hidden) || undefined,
      level: numeric(attributes.outlineLevel) || undefined,
      collapsed: flag(attributes.collapsed) || undefined,
      style: knownStyle(attributes.style, styleCount) || undefined,
    };
    const last = Math.min(MAX_COLUMNS, Math.floor(numeric(attributes.max) ?? first + 1)) - 1;
    return { first, last, ...Object.fromEntries(Object.entries(span).filter(([, value]) => value !== undefined)) };
  });
  let next = 0;
  return spans
    .sort((a, b) => a.first - b.first)
    .filter((span) => {
      span.first = Math.max(span.first, next);
      next = Math.max(next, span.last + 1);
      return span.first <= span.last;
    });
}

function readView(sheet: XmlElement, { elements }: StyleSheet): SheetView {
  const element = child(sheet, 'sheetViews', 'sheetView');
  const attributes = element?.attributes ?? {};
  const pane = child(element, 'pane')?.attributes;
  const corner = parseCell(pane?.topLeftCell ?? '');
  const selections = childrenNamed(element, 'selection').map((selection) => selection.attributes);
  const selection =
    selections.find((item) => (item.pane ?? 'topLeft') === (pane?.activePane ?? 'topLeft')) ?? selections[0];
  const active = parseCell(selection?.activeCell ?? '');
  const [y, x] = [numeric(pane?.ySplit) ?? 0, numeric(pane?.xSplit) ?? 0];
  const frozen = pane?.state?.startsWith('frozen') ?? false;
  return {
    panes:
      y || x
        ? { frozen, y, x, topRow: corner?.row ?? (frozen ? y : 0), leftCol: corner?.col ?? (frozen ? x : 0) }
        : undefined,
    selection: active && {
      active,
      range: parseRange(selection.sqref?.split(' ')[0] ?? '') ?? spanning(active, active),
    },
    zoom: numeric(attributes.zoomScale) || 100,
    gridlines: flag(attributes.showGridLines, true),
    headings: flag(attributes.showRowColHeaders, true),
    formulas: flag(attributes.showFormulas),
    zeros: flag(attributes.showZeros, true),
    rightToLeft: flag(attributes.rightToLeft),
    selected: flag(attributes.tabSelected),
    tabColor: elements.color(child(sheet, 'sheetPr', 'tabColor')),
  };
}

/** Gathers a worksheet part's layout while it is parsed. */
export class LayoutReader {
  readonly #layout = emptyLayout();
  readonly #formats: RankedFormat[] = [];
  readonly #styleSheet: StyleSheet;
  readonly #targets: Map<string, string>;

  constructor(styleSheet: StyleSheet, relationships: readonly Relationship[]) {
    this.#styleSheet = styleSheet;
    this.#targets = new Map(relationships.map(({ id, target }) => [id, target]));
  }

  /** Takes the elements that a sheet may have by the hundred thousand, so that they stay out of the tree. */
  take(element: XmlElement): boolean {
    const layout = this.#layout;
    const { name, attributes } = element;
    if (name === 'mergeCell') {
      const range = parseRange(attributes.ref ?? '');
      if (range) layout.merges.push(range);
    } else if (name === 'hyperlink') layout.hyperlinks.push(...this.#hyperlink(element));
    else if (name === 'dataValidation')
      layout.validations.push(...[readValidation(element)].filter(({ ranges }) => ranges.length > 0));
    else if (name === 'conditionalFormatting') {
      for (const format of readConditionalFormats(element, this.#styleSheet)) this.#formats.push(format);
    } else return false;
    return true;
  }

  /** Reads the rest from the part's root. Comments, pictures and tables are other parts. */
  finish(sheet: XmlElement, styleCount: number): SheetLayout {
    const format = child(sheet, 'sheetFormatPr')?.attributes ?? {};
    const outline = child(sheet, 'sheetPr', 'outlinePr')?.attributes ?? {};
    const { sheet: locked, password, ...allowed } = child(sheet, 'sheetProtection')?.attributes ?? {};
    const base = widthOf(format.baseColWidth);
    const unmodelled = Object.entries(UNMODELLED).flatMap(([name, kind]) =>
      descendants(sheet, name).length > 0 ? [kind] : [],
    );
    // An extended data bar only adds to one that is there already; extended icon sets have no older form.
    const formats = this.#formats.filter(
      ({ extended, format }) => !extended || !['dataBar', 'iconSet'].includes(format.type),
    );
    if (this.#formats.some(({ extended, format }) => extended && format.type === 'iconSet'))
      unmodelled.push('newer icon sets');
    return {
      ...this.#layout,
      columns: readColumns(sheet, styleCount),
      // Excel rounds a width that it derives up to a multiple of eight pixels.
      defaultColumnWidth:
        widthOf(format.defaultColWidth) || (base ? pixelsToWidth(Math.ceil((base * 7 + 5) / 8) * 8) : undefined),
      defaultRowHeight: numeric(format.defaultRowHeight) || undefined,
      view: readView(sheet, this.#styleSheet),
      outline: {
        visible: flag(outline.showOutlineSymbols, true),
        summaryBelow: flag(outline.summaryBelow, true),
        summaryRight: flag(outline.summaryRight, true),
        autoStyle: flag(outline.applyStyles),
      },
      page: { ...readPageSetup(sheet), areas: [] },
      protection: flag(locked)
        ? {
            passwordHash: Number.parseInt(password ?? '', 16) || undefined,
            attributes: allowed as Record<string, string>,
          }
        : undefined,
      autofilter: parseRange(child(sheet, 'autoFilter')?.attributes.ref ?? ''),
      conditionalFormats: formats.sort((a, b) => a.priority - b.priority).map(({ format }) => format),
      unmodelled,
    };
  }

  #hyperlink({ attributes }: XmlElement): Hyperlink[] {
    const range = parseRange(attributes.ref ?? '');
    const [target, ...fragment] = (this.#targets.get(prefixedAttribute(attributes, 'id') ?? '') ?? '').split('#');
    const [location, display, tooltip] = [
      attributes.location || fragment.join('#'),
      attributes.display,
      attributes.tooltip,
    ].map(optionalText);
    return range && (target || location) ? [{ range, target: target || undefined, location, display, tooltip }] : [];
  }
}
