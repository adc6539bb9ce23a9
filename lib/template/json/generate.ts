import type { Input } from '../../../formats/io/input.js';
import { quoteSheetName } from '../../../formats/model/address.js';
import { checkSignal, quote, SheetError, type Warn } from '../../../formats/model/errors.js';
import { MAX_ROW_HEIGHT } from '../../../formats/model/limits.js';
import type { SheetSource, WorkbookSource } from '../../../formats/model/source.js';
import { TEXT_CHUNK_LENGTH } from '../../../formats/model/text-table.js';
import { DEFAULT_ROW_HEIGHT } from '../../../formats/model/units.js';
import { type OpenOptions, openSource, readContext } from '../../reader/open-source.js';
import { checkName } from '../../writer/names.js';
import { freeSheetName } from '../../writer/sheet-names.js';
import { CellDescriber } from './describe-cells.js';
import { describeMerges, describeView, describeWidths, featuresLeftOut } from './describe-layout.js';
import type { JsonCell } from './description.js';

/** What the sheets of one workbook share while they are described. */
interface Job {
  describer: CellDescriber;
  warn: Warn;
  signal: AbortSignal | undefined;
}

/** Of what `generateJson` returns: a string holds little more. */
const MAX_TEXT_LENGTH = 500_000_000;

/** JSON on one line. A brace that would open Liquid markup is spelled as an escape, which JSON reads back. */
function json(value: unknown): string {
  return JSON.stringify(value).replace(/\{(?=[{%])/g, '\\u007b');
}

/** A line for each key that has a value. */
function keyLines(object: object, indent: string): string {
  const entries = Object.entries(object).filter(([, value]) => value !== undefined);
  return entries.map(([key, value]) => `${indent}"${key}": ${json(value)},\n`).join('');
}

function rowLines(cells: readonly JsonCell[]): string {
  return cells.length === 0 ? '[]' : `[\n          ${cells.map(json).join(',\n          ')}\n        ]`;
}

function warnLeftOut(things: Iterable<string>, warn: Warn, sheet?: string): void {
  const all = [...things].join(', ');
  if (all) warn('NOT_CARRIED', `a JSON template cannot hold ${all}`, { sheet });
}

/** The keys of a sheet from `cells` on. Widths and heights follow the rows, since the rows settle them. */
async function* sheetBody(sheet: SheetSource, { describer, warn, signal }: Job): AsyncGenerator<string> {
  const layout = await sheet.layout();
  const lost = new Set(featuresLeftOut(layout));
  const heights: (number | undefined)[] = [];
  let [written, used] = [0, 0];
  let text = `${keyLines(describeView(layout), '      ')}      "cells": [`;
  for await (const batch of sheet.batches({ formulas: true, richText: true })) {
    checkSignal(signal);
    for (const row of batch) {
      const { hidden, customHeight, height = 0, level } = row.props ?? {};
      // A height that Excel fitted to wrapped text is kept too, since not every program fits rows on opening.
      const isSized = height > 0 && (customHeight || height > (layout.defaultRowHeight ?? DEFAULT_ROW_HEIGHT));
      if (hidden || isSized) heights[row.index] = hidden ? 0 : Math.min(height, MAX_ROW_HEIGHT);
      if (level) lost.add('outline levels');
      if (row.details?.some((detail) => detail?.runs)) lost.add('fonts that change within a cell');
      const cells = describer.cells(row, sheet.name);
      used = Math.max(used, cells.length);
      for (; cells.length > 0 && written <= row.index; written++) {
        text += `${written > 0 ? ',' : ''}\n        ${rowLines(written === row.index ? cells : [])}`;
        if (text.length < TEXT_CHUNK_LENGTH) continue;
        yield text;
        text = '';
      }
    }
  }
  yield `${text}${written > 0 ? '\n      ' : ''}],\n`;
  const merges = Array.from(describeMerges(layout, lost), json);
  if (merges.length > 0) yield `      "merge": [\n        ${merges.join(',\n        ')}\n      ],\n`;
  yield keyLines({ column_widths: describeWidths(layout, used) }, '      ');
  yield `      "row_heights": ${json(heights)}\n`;
  warnLeftOut(lost, warn, sheet.name);
}

/** The worksheets, each with the nearest name that Excel accepts. */
function nameSheets({ sheets }: WorkbookSource, warn: Warn): Map<SheetSource, string> {
  const names = new Map<SheetSource, string>();
  const taken = new Set<string>();
  for (const sheet of sheets) {
    if (sheet.kind !== 'worksheet') {
      warnLeftOut(['chart, macro or dialog sheets'], warn, sheet.name);
      continue;
    }
    const name = freeSheetName(
      sheet.name,
      (wanted) => taken.has(wanted.toLowerCase()),
      (attempt) => ` (${attempt + 1})`,
    );
    if (name !== sheet.name)
      warn('SHEET_RENAMED', `Excel would refuse the name, so it becomes ${quote(name)}`, { sheet: sheet.name });
    taken.add(name.toLowerCase());
    names.set(sheet, name);
  }
  return names;
}

function isWritableName(name: string): boolean {
  try {
    checkName(name);
    return true;
  } catch {
    return false;
  }
}

function describeNames(book: WorkbookSource, sheets: ReadonlyMap<SheetSource, string>, job: Job): object | undefined {
  const kept: [string, string][] = [];
  const lost: string[] = [];
  for (const { name, formula, sheet, hidden } of book.names) {
    const owner = sheet === undefined ? '' : sheets.get(book.sheets[sheet]);
    const text = job.describer.portable(formula);
    if (text && owner !== undefined && isWritableName(name))
      kept.push([owner ? `${quoteSheetName(owner)}!${name}` : name, text]);
    else if (!hidden) lost.push(`the name ${quote(name)}`);
  }
  warnLeftOut(lost, job.warn);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** The text of `generateJson` in pieces, for a workbook of any size. Leaving the loop closes the input. */
export async function* generateJsonChunks(input: Input, options: OpenOptions = {}): AsyncGenerator<string> {
  const { warn, signal } = readContext(input, options);
  const book = await openSource(input, options);
  try {
    const names = nameSheets(book, warn);
    const sheets = [...names.keys()];
    const renamed = [...names].filter(([sheet, name]) => sheet.name !== name);
    const renames = new Map(renamed.map(([sheet, name]) => [sheet.name.toLowerCase(), name]));
    const job = { describer: new CellDescriber(book, renames, warn), warn, signal };
    const { created: _created, modified: _modified, ...properties } = book.properties;
    const head = {
      selection: Math.max(0, sheets.indexOf(book.sheets[book.activeSheet])),
      date1904: book.date1904 || undefined,
      properties: Object.values(properties).some(Boolean) ? properties : undefined,
      names: describeNames(book, names, job),
    };
    warnLeftOut(book.unmodelled, warn);
    yield `{\n${keyLines(head, '  ')}  "worksheets": [`;
    // Excel needs a visible sheet, and the only one may have been a chart.
    const mayHide = sheets.some(({ visibility }) => visibility === 'visible');
    for (const [i, sheet] of sheets.entries()) {
      const hidden = (mayHide && sheet.visibility !== 'visible') || undefined;
      yield `${i > 0 ? ',' : ''}\n    {\n${keyLines({ name: names.get(sheet), hidden }, '      ')}`;
      yield* sheetBody(sheet, job);
      yield '    }';
    }
    yield '\n  ]\n}\n';
  } finally {
    await book.close();
  }
}

/** Describes a workbook of any format as a JSON template, which `renderJson` turns back into it. */
export async function generateJson(input: Input, options: OpenOptions = {}): Promise<string> {
  let text = '';
  for await (const chunk of generateJsonChunks(input, options)) {
    if (text.length + chunk.length > MAX_TEXT_LENGTH) {
      throw new SheetError(
        'LIMIT_EXCEEDED',
        'the template is too long for a string; make it from a smaller sample, or with sheetpipe scaffold',
      );
    }
    text += chunk;
  }
  return text;
}
