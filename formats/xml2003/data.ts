import { CellError, type StoredValue, type TextRun } from '../model/cell.js';
import { damaged } from '../model/errors.js';
import { MAX_TEXT_LENGTH } from '../model/limits.js';
import type { Font } from '../model/style.js';
import { parseDouble } from '../number/parse.js';
import { isoToSerial } from '../number/serial.js';
import type { Attributes } from '../xml/parser.js';
import { flag, numeric } from '../xml/tree.js';
import { colorOf, plain } from './elements.js';

/** A time of day is written on the day before the first serial; LibreOffice counts from the day before that. */
const DAY_ZERO = /^1899-12-3[01]T/;

/** The value of a `Data` element. Undefined if the text is not of its type. */
export function readValue(type: string | undefined, text: string, date1904: boolean): StoredValue | undefined {
  if (type === 'String' || type === undefined) return text;
  const number = type === 'Number' ? parseDouble(text) : Number.NaN;
  if (!Number.isNaN(number)) return number;
  const trimmed = text.trim();
  if (trimmed === '') return null;
  if (type === 'DateTime') return isoToSerial(trimmed.replace(DAY_ZERO, ''), date1904);
  if (type === 'Boolean') return /^(?:[01]|true|false)$/i.test(trimmed) ? flag(trimmed) : undefined;
  return type === 'Error' ? new CellError(trimmed) : undefined;
}

/** The format for a date whose style has none. */
export function formatForDate(serial: number): string {
  return Number.isInteger(serial) ? 'yyyy-mm-dd' : serial > 0 && serial < 1 ? 'hh:mm:ss' : 'yyyy-mm-dd hh:mm:ss';
}

const EFFECTS = new Map<string, Partial<Font>>([
  ['b', { bold: true }],
  ['i', { italic: true }],
  ['u', { underline: 'single' }],
  ['s', { strike: true }],
  ['sub', { script: 'subscript' }],
  ['sup', { script: 'superscript' }],
]);

/** Turns the HTML inside a `Data` element into runs. */
export class RunBuilder {
  readonly runs: TextRun[] = [];
  readonly #base: Font;
  readonly #fonts: Font[] = [];

  /** `before` is the text ahead of the first tag. */
  constructor(cellFont: Font, before: string) {
    // The markup names every effect that a run has, the cell's own included.
    this.#base = { ...cellFont, bold: false, italic: false, underline: 'none', strike: false, script: 'baseline' };
    this.text(before);
  }

  open(name: string, attributes: Attributes): void {
    const font = { ...(this.#fonts.at(-1) ?? this.#base), ...EFFECTS.get(name.toLowerCase()) };
    const { Face, Size, Color, Style } = plain(attributes);
    if (Style?.includes('double')) font.underline = 'double';
    this.#fonts.push({
      ...font,
      name: Face ?? font.name,
      size: numeric(Size) ?? font.size,
      color: colorOf(Color) ?? font.color,
    });
  }

  close(): void {
    this.#fonts.pop();
  }

  text(text: string): void {
    const [last, font] = [this.runs.at(-1), this.#fonts.at(-1)];
    if (last && last.font === font) last.text += text;
    else if (text !== '') this.runs.push(font ? { text, font } : { text });
    if (this.runs.length > MAX_TEXT_LENGTH) throw damaged('a cell has more runs of text than it can have characters');
  }
}
