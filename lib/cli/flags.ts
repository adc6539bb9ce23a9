import { InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../../formats/model/errors.js';
import { DEFAULT_LIMITS, type Limits, MAX_ROWS, resolveLimits } from '../../formats/model/limits.js';
import { PAPER_NAMES } from '../../formats/model/print-options.js';
import type { PaperName } from '../../formats/pdf/paper.js';

/** The flags of every command. */
export interface CommonFlags {
  password?: string;
  encoding?: string;
  delimiter?: string;
  locale?: string;
  dateFormat?: string;
  decimal?: '.' | ',';
  inferTypes?: boolean;
  setLimit?: Partial<Limits>;
  tempDir?: string;
  quiet?: boolean;
}

/** The flags of the commands that write a workbook. */
export interface OutputFlags {
  to?: string;
  compression?: number;
  overflow?: 'error' | 'new-sheet';
  paper?: PaperName;
  landscape?: boolean;
  fitWidth?: boolean;
  font?: string[];
}

/** The flags of the commands that read a table. */
export interface TableFlags {
  /** From 0. Empty when the header is to be found. */
  headerRow?: number[];
  names?: string[];
  /** Pairs of a column and a number format. */
  format?: [string, string][];
  calculate: boolean;
}

export const WORKBOOK_FORMATS = ['xlsx', 'xlsm', 'xltx', 'xls', 'pdf'] as const;
export const TEXT_FORMATS = ['csv', 'tsv', 'ndjson'] as const;

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least}${most < Infinity ? ` to ${most}` : ''}.`);
  };
}

/** A tab is hard to type. */
export function delimiter(text: string): string {
  if (!/^[^"\r\n]+$/.test(text)) throw new InvalidArgumentError('Give a character such as ";", or "tab".');
  return text === '\\t' || text.toLowerCase() === 'tab' ? '\t' : text;
}

function pair(text: string, advice: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 1 || at === text.length - 1) throw new InvalidArgumentError(advice);
  return [text.slice(0, at), text.slice(at + 1)];
}

function limit(text: string, earlier: Partial<Limits> = {}): Partial<Limits> {
  const [name, value] = pair(text, 'Give NAME=NUMBER, such as entries=200000.');
  const limits = { ...earlier, [name.replaceAll('-', '_')]: Number(value) };
  try {
    resolveLimits(limits);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
  return limits;
}

function columnFormat(text: string, earlier: [string, string][] = []): [string, string][] {
  return [...earlier, pair(text, 'Give COLUMN=CODE, such as B=yyyy-mm-dd; the kind of output is chosen by --to.')];
}

function headerRows(text: string): number[] {
  return text === 'auto' ? [] : text.split(',').map((row) => wholeNumber(1, MAX_ROWS)(row.trim()) - 1);
}

export function group(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(heading));
}

export function commonOptions(): Option[] {
  return group('General:', [
    new Option('--password <password>', 'for encrypted input; or set SHEETPIPE_PASSWORD, which other users cannot see'),
    new Option(
      '--set-limit <name=number>',
      `change a cap on input, repeatable: ${Object.keys(DEFAULT_LIMITS).join(', ')}`,
    ).argParser(limit),
    new Option('--temp-dir <folder>', 'where temporary files go'),
    new Option('-q, --quiet', 'print no warnings and no progress bar'),
  ]);
}

export function textOptions(): Option[] {
  return group('Text input, where the file does not say:', [
    new Option('--encoding <name>', 'such as windows-1250'),
    new Option('--delimiter <char>', 'the field separator, such as ";" or tab').argParser(delimiter),
    new Option('--locale <tag>', 'such as de-DE: settles decimal marks, and day and month'),
    new Option('--date-format <pattern>', 'such as dd/MM/yyyy'),
    new Option('--decimal <mark>', 'the decimal mark').choices(['.', ',']),
    new Option('--no-infer-types', 'leave every field as text'),
  ]);
}

export function tableOptions(): Option[] {
  return [
    new Option('--header-row <rows>', 'the row of the header, from 1: 3, or 3,4, or auto').argParser(headerRows),
    new Option('--names <list>', 'names for the columns from A on, for a sheet with no header')
      .argParser((text) => text.split(',').map((name) => name.trim()))
      .conflicts('headerRow'),
    new Option('--format <column=code>', 'a number format for a column, such as B=yyyy-mm-dd; repeatable').argParser(
      columnFormat,
    ),
    new Option('--no-calculate', 'leave formulas without a stored result empty'),
  ];
}

export function outputOptions(formats: readonly string[]): Option[] {
  return [
    new Option('-t, --to <format>', "the output's format; by default its extension decides").choices(formats),
    ...group('Workbook output:', [
      new Option('--compression <level>', 'from 0 (fastest) to 9 (smallest)').argParser(wholeNumber(0, 9)),
      new Option('--overflow <action>', "for rows past a sheet's last").choices(['error', 'new-sheet']),
    ]),
    ...group('PDF output:', [
      new Option('--paper <name>', 'the paper for every sheet').choices(Object.keys(PAPER_NAMES)),
      new Option('--landscape', 'turn every page'),
      new Option('--fit-width', 'shrink every sheet to one page across'),
      new Option('--font <file>', 'a TrueType or OpenType font for further scripts; repeatable').argParser(repeated),
    ]),
  ];
}
