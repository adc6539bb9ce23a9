import type { Style, StyleChange } from '../../model/style.js';
import { builtinFormatId } from '../../number/builtin.js';
import { DECLARATION, element, ifFalse, ifTrue, list, MAIN_NAMESPACE, optional } from './markup.js';
import { alignmentXml, borderXml, fillXml, fontContent } from './style-elements.js';

/** The lists of a style sheet, in schema order (ECMA-376 Part 1, 18.8.39). */
export const STYLE_LISTS = [
  'numFmts',
  'fonts',
  'fills',
  'borders',
  'cellStyleXfs',
  'cellXfs',
  'cellStyles',
  'dxfs',
] as const;
export type StyleList = (typeof STYLE_LISTS)[number];

const FIRST_CUSTOM_FORMAT = 164;

/** What a template's style sheet holds already. New records go after its own, which keep their positions. */
export interface ExistingStyles {
  counts: Record<StyleList, number>;
  /** Codes by id. */
  numberFormats: ReadonlyMap<number, string>;
  /** The ids that its conditional formats define for themselves. */
  otherFormatIds: readonly number[];
}

/** Gathers the records of styles.xml. */
export class StyleSheet {
  /** The new records of each list. */
  readonly added = Object.fromEntries(STYLE_LISTS.map((name) => [name, [] as string[]])) as Record<StyleList, string[]>;
  readonly #existing: ExistingStyles | undefined;
  readonly #positions = new Map<string, number>();
  readonly #formatIds = new Map<string, number>();
  readonly #takenFormatIds: Set<number>;
  #nextFormatId = FIRST_CUSTOM_FORMAT;

  constructor(styles: readonly Style[], existing?: ExistingStyles) {
    this.#existing = existing;
    this.#takenFormatIds = new Set(existing?.otherFormatIds.filter((id) => id >= FIRST_CUSTOM_FORMAT));
    for (const [id, code] of existing?.numberFormats ?? []) {
      this.#takenFormatIds.add(id);
      this.#formatIds.set(code, id);
    }
    // Excel takes the first two fills for these, whatever they say.
    for (const pattern of (['none', 'gray125'] as const).slice(this.count('fills'))) {
      this.#intern('fills', fillXml({ pattern }));
    }
    if (this.count('cellStyleXfs') === 0) {
      this.added.cellStyleXfs.push(element('xf', this.#parts(styles[0])));
      if (this.count('cellStyles') === 0)
        this.added.cellStyles.push('<cellStyle name="Normal" xfId="0" builtinId="0"/>');
    }
    for (const style of styles.slice(this.count('cellXfs'))) this.added.cellXfs.push(this.#xf(style));
  }

  count(name: StyleList): number {
    return (this.#existing?.counts[name] ?? 0) + this.added[name].length;
  }

  /** The position of a conditional format's changes (18.8.14). */
  changeId({ font, numberFormat: code, fill, border }: StyleChange): number {
    // Excel refuses a conditional font name or size, and paints a conditional solid fill in its background colour.
    const fontXml = font ? fontContent({ ...font, name: undefined, size: undefined }, 'name', true) : '';
    const content =
      optional('font', {}, fontXml) +
      (code ? element('numFmt', { numFmtId: this.#formatId(code), formatCode: code }) : '') +
      (fill ? fillXml(fill.pattern === 'solid' ? { ...fill, background: fill.foreground } : fill) : '') +
      (border ? borderXml({ ...border, diagonal: undefined }) : '');
    return this.#intern('dxfs', element('dxf', {}, content));
  }

  /** The whole part, where there is no template. */
  *xml(): Generator<string> {
    yield `${DECLARATION}<styleSheet xmlns="${MAIN_NAMESPACE}">`;
    for (const name of STYLE_LISTS) yield* list(name, { count: this.count(name) }, this.added[name]);
    yield '</styleSheet>';
  }

  #parts(style: Style): Record<'numFmtId' | 'fontId' | 'fillId' | 'borderId', number> {
    const builtin = style.numberFormatId;
    return {
      numFmtId:
        builtin !== undefined && !this.#takenFormatIds.has(builtin) ? builtin : this.#formatId(style.numberFormat),
      fontId: this.#intern('fonts', element('font', {}, fontContent(style.font, 'name'))),
      fillId: style.fill.pattern === 'none' ? 0 : this.#intern('fills', fillXml(style.fill)),
      borderId: this.#intern('borders', borderXml(style.border)),
    };
  }

  #xf(style: Style): string {
    const parts = this.#parts(style);
    const alignment = alignmentXml(style.alignment);
    const protection = optional('protection', { locked: ifFalse(style.locked), hidden: ifTrue(style.hidden) });
    const values = {
      ...parts,
      xfId: 0,
      quotePrefix: ifTrue(style.quotePrefix),
      applyNumberFormat: ifTrue(parts.numFmtId > 0),
      applyFont: ifTrue(parts.fontId > 0),
      applyFill: ifTrue(parts.fillId > 0),
      applyBorder: ifTrue(parts.borderId > 0),
      applyAlignment: ifTrue(alignment !== ''),
      applyProtection: ifTrue(protection !== ''),
    };
    return element('xf', values, alignment + protection);
  }

  #formatId(code: string): number {
    let id = this.#formatIds.get(code);
    if (id !== undefined) return id;
    id = builtinFormatId(code || 'General');
    if (id === undefined || this.#takenFormatIds.has(id)) {
      while (this.#takenFormatIds.has(this.#nextFormatId)) this.#nextFormatId++;
      id = this.#nextFormatId++;
      this.added.numFmts.push(element('numFmt', { numFmtId: id, formatCode: code }));
    }
    this.#formatIds.set(code, id);
    return id;
  }

  #intern(name: StyleList, xml: string): number {
    let position = this.#positions.get(xml);
    if (position === undefined) {
      position = this.count(name);
      this.added[name].push(xml);
      this.#positions.set(xml, position);
    }
    return position;
  }
}
