import type { Format } from '../../writer/format.js';
import type { Workbook } from '../../writer/workbook.js';
import { blaming, type Path } from './conform.js';
import type { JsonFormat } from './description.js';
import { BORDER_NAMES, PATTERN_NAMES, SIDES } from './format-names.js';

const LINES = new Set(['border', ...SIDES, 'diag_border']);
const MAX_CACHED = 4096;

/** The writer's value for a property. */
function translated(key: string, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (key === 'pattern') return PATTERN_NAMES.indexOf(value);
  if (LINES.has(key)) return BORDER_NAMES.indexOf(value);
  return key === 'align' && value === 'none' ? undefined : value;
}

function addFormat(book: Workbook, { border, border_color, ...rest }: JsonFormat, path: Path): Format {
  const format = book.add_format();
  const set = (key: string, value: unknown, ...from: Path): void =>
    void blaming([...path, 'format', ...from], () => format.set_properties({ [key]: translated(key, value) }));
  // These go first, so that a single side beats them.
  for (const [key, suffix, value] of [
    ['border', '', border],
    ['border_color', '_color', border_color],
  ] as const) {
    if (Array.isArray(value)) for (const [i, side] of SIDES.entries()) set(side + suffix, value[i], key, i);
    else set(key, value, key);
  }
  for (const [key, value] of Object.entries(rest)) set(key, value, key);
  return format;
}

/** Gives the writer's format for that of the cell at a path. Equal ones are made once. */
export function formatMaker(book: Workbook): (format: JsonFormat | undefined, path: Path) => Format | undefined {
  const made = new Map<string, Format>();
  return (format, path) => {
    if (!format) return undefined;
    const key = JSON.stringify(format);
    if (made.size > MAX_CACHED) made.clear();
    if (!made.has(key)) made.set(key, addFormat(book, format, path));
    return made.get(key);
  };
}
