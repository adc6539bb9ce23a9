import { unlessDamaged } from '../../io/tolerance.js';
import { quote, type Warn } from '../../model/errors.js';
import type { DefinedName } from '../../model/source.js';
import { BUILTIN_NAMES } from '../records.js';
import { bit, type Fields } from './fields.js';
import { formulaText } from './formula.js';
import type { Links, NameTarget } from './links.js';

/** A Lbl record (MS-XLS 2.4.150), read up to its formula, which may use names that come later. */
export interface Label extends NameTarget {
  hidden: boolean;
  /** It names a macro or a future function, not cells or a value. */
  isCode: boolean;
  formulaSize: number;
  rest: Fields;
}

const BUILTIN_PREFIX = '_xlnm.';

export function readLabel(fields: Fields): Label {
  const [flags, length, formulaSize] = [fields.u16(), fields.skip(1).u8(), fields.u16()];
  const [legacyScope, scope] = [fields.u16(), fields.u16()];
  const text = fields.skip(4).characters(length);
  // Excel 5 spells out the filter's name.
  const builtin = text === '_FilterDatabase' ? text : bit(flags, 5) && BUILTIN_NAMES[text.charCodeAt(0)];
  const sheet = (scope || (fields.legacyText ? legacyScope : 0)) - 1;
  return {
    name: builtin ? BUILTIN_PREFIX + builtin : text,
    sheet: sheet < 0 ? undefined : sheet,
    hidden: bit(flags, 0),
    isCode: bit(flags, 3) || text.startsWith('_xlfn.'),
    formulaSize,
    rest: fields,
  };
}

export function definedNames(labels: Label[], links: Links, sheetCount: number, warn: Warn): DefinedName[] {
  return labels.flatMap(({ name, sheet, hidden, isCode, formulaSize, rest }) => {
    if (isCode || formulaSize === 0 || (sheet ?? 0) >= sheetCount) return [];
    const formula = unlessDamaged(`the name ${quote(name)}`, warn, () => formulaText(rest, formulaSize, links, {}));
    return formula ? [{ name, formula, ...(sheet !== undefined && { sheet }), ...(hidden && { hidden }) }] : [];
  });
}
