import { rangesIn } from '../../formula/layout-names.js';
import { isReference, splitFormula } from '../../formula/references.js';
import { parseRange, quoteSheetName, rangeName } from '../../model/address.js';
import type { Amendments } from '../../spool/carrier.js';
import { child, prefixedAttribute, type XmlElement } from '../../xml/tree.js';
import { everyElement } from './elements.js';

/** The elements whose text is a formula, in worksheets, their extensions, tables and charts. */
const FORMULAS = /^(f|formula[12]?|calculatedColumnFormula|totalsRowFormula)$/;
const RULES = new Set(['conditionalFormatting', 'dataValidation']);

/** Rewrites the formulas in a part. True if any changed. */
export function amendFormulas(root: XmlElement, { rewrite }: Amendments, sheet?: string): boolean {
  let changed = false;
  for (const element of everyElement(root)) {
    const { name, text, attributes } = element;
    if (FORMULAS.test(name) && text.trim() !== '') element.text = rewrite(text, sheet);
    else if (name === 'hyperlink' && attributes.location && !prefixedAttribute(attributes, 'id')) {
      attributes.location = rewrite(attributes.location, sheet);
    }
    changed ||= element.text !== text;
  }
  return changed;
}

/** Extends a worksheet's conditional formats and validations over the rows that its tables gained. */
export function amendRules(root: XmlElement, { grown }: Amendments, sheet: string): void {
  const extended = (list: string): string =>
    list.replace(/\S+/g, (text) => {
      const range = parseRange(text);
      const now = range && grown(range, sheet);
      return now && now.bottom !== range.bottom ? rangeName(now) : text;
    });
  for (const element of everyElement(root)) {
    if (!RULES.has(element.name)) continue;
    const own = child(element, 'sqref');
    if (own) own.text = extended(own.text);
    else element.attributes.sqref &&= extended(element.attributes.sqref);
  }
}

/** Points a pivot cache at its source as it now stands, and has Excel refresh it if the data changed. */
export function amendPivotCache(root: XmlElement, { rewrite, isStale }: Amendments): boolean {
  const source = child(root, 'cacheSource', 'worksheetSource')?.attributes;
  if (!source || prefixedAttribute(source, 'id')) return false;
  const before = source.ref ? `${quoteSheetName(source.sheet ?? '')}!${source.ref}` : (source.name ?? '');
  const after = rewrite(before);
  const moved = after === before ? undefined : splitFormula(after).find(isReference);
  if (moved) Object.assign(source, { sheet: moved.sheet, ref: rangeName(rangesIn(after)[0]) });
  if (!isStale(after)) return moved !== undefined;
  root.attributes.refreshOnLoad = '1';
  return true;
}
