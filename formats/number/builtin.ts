import { getFormatFromId } from 'numfmt';

/** The highest id that Excel keeps for built-in formats in any language. */
export const LAST_BUILTIN_ID = 81;

const SYSTEM_DATE = 'yyyy-mm-dd';

/**
 * The code of a built-in number format (ECMA-376 Part 1, 18.8.30). Excel shows 14, 22 and the East Asian
 * dates as the viewer's system does, so they take the spelling of the Perl readers.
 */
export function builtinFormat(id: number): string {
  if (id === 22) return 'm-d-yy h:mm';
  if (!(Number.isInteger(id) && id >= 0 && id <= LAST_BUILTIN_ID)) return 'General';
  const code = getFormatFromId(id);
  return code === 'm/d/yyyy' ? SYSTEM_DATE : code;
}

/** Built-in ids that show the same in every language, so a writer may use them for their codes. */
const PORTABLE_IDS = [0, 1, 2, 3, 4, 9, 10, 11, 12, 13, 48, 49];

/** The built-in id to write for a code, if there is one. */
export function builtinFormatId(code: string): number | undefined {
  return PORTABLE_IDS.find((id) => builtinFormat(id) === code);
}
