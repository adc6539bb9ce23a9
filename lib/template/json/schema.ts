import { quoteAll } from '../../../formats/model/errors.js';
import type { DocumentProperties } from '../../../formats/model/source.js';
import type { FormatProperties } from '../../writer/format-properties.js';
import { NUMERAL, type Schema } from './conform.js';
import type { JsonCell, JsonWorkbook, JsonWorksheet } from './description.js';
import { BORDER_NAMES, PATTERN_NAMES } from './format-names.js';

// The keys are held to the types by `Record<keyof …>`. Limits and colour names are the writer's to check.

type Name = 'worksheet' | 'cell' | 'merge' | 'format' | 'range' | 'number' | 'flag' | 'color' | 'line';

const ref = (name: Name, description?: string): Schema => ({ $ref: `#/definitions/${name}`, description });
const text = (description?: string): Schema => ({ title: 'a string', description, type: 'string' });
const about = (description: string, schema: Schema): Schema => ({ ...schema, description });

function oneOf(names: readonly string[]): Schema {
  return { title: `one of ${quoteAll(names)}`, enum: names };
}

function list(title: string, items: Schema, minItems?: number, maxItems?: number): Schema {
  return { title, type: 'array', items, minItems, maxItems };
}

function object(title: string, properties: Record<string, Schema>, required?: string[]): Schema {
  return { title, type: 'object', properties, required, additionalProperties: false };
}

/** A name, or the writer's number for it. */
function numbered(names: readonly string[]): Schema {
  return {
    title: `one of ${quoteAll(names)}, or its number from 0`,
    enum: [...names, ...names.keys(), true, false, null],
  };
}

function perSide(name: Name, what: string): Schema {
  const sides = list('a list of four', ref(name), 4, 4);
  return { title: `${what}, or a list of four for the left, right, top and bottom`, anyOf: [ref(name), sides] };
}

function level(description: string): Schema {
  return { title: 'true, false or a number', description, anyOf: [ref('flag'), ref('number')] };
}

const VERTICAL = ['top', 'vcenter', 'bottom', 'vjustify', 'vdistributed'];
const HORIZONTAL = ['none', 'left', 'center', 'right', 'fill', 'justify', 'center_across', 'distributed'];
/** The names are for editors to offer. The writer knows further spellings. */
const alignment = (names: string[]): Schema => ({ title: oneOf(names).title, anyOf: [oneOf(names), text()] });

const FORMAT: Record<keyof FormatProperties, Schema> = {
  font: text('The name of the font. Arial by default.'),
  size: ref('number', 'In points. 10 by default.'),
  color: ref('color', 'Of the text.'),
  bold: level('True, or a weight from 100 to 1000.'),
  italic: ref('flag'),
  underline: level('1 single, 2 double, 33 single accounting, 34 double accounting.'),
  font_strikeout: ref('flag'),
  font_script: level('1 superscript, 2 subscript.'),
  font_outline: ref('flag'),
  font_shadow: ref('flag'),
  num_format: { title: 'a format code such as "#,##0.00", or the index of a built-in one', type: ['string', 'number'] },
  locked: ref('flag'),
  hidden: ref('flag', 'Hides the formula on a protected sheet.'),
  align: alignment(HORIZONTAL),
  valign: alignment(VERTICAL),
  rotation: ref('number', 'Degrees from -90 to 90, or 270 for stacked letters.'),
  text_wrap: ref('flag'),
  text_justlast: ref('flag'),
  center_across: ref('flag'),
  merge: ref('flag', 'The older name of center_across.'),
  reading_order: ref('number', '1 left to right, 2 right to left.'),
  indent: ref('number'),
  shrink: ref('flag'),
  pattern: about('Solid if only a colour is given.', numbered(PATTERN_NAMES)),
  bg_color: ref('color', 'Of a solid fill, or behind a pattern.'),
  fg_color: ref('color', 'Of a pattern.'),
  border: perSide('line', numbered(BORDER_NAMES).title as string),
  left: ref('line'),
  right: ref('line'),
  top: ref('line'),
  bottom: ref('line'),
  border_color: perSide('color', 'a colour'),
  left_color: ref('color'),
  right_color: ref('color'),
  top_color: ref('color'),
  bottom_color: ref('color'),
  diag_type: ref('number', '1 rising, 2 falling, 3 both.'),
  diag_border: ref('line'),
  diag_color: ref('color'),
};

const CELL: Record<keyof JsonCell, Schema> = {
  contents: {
    title: 'a string, a number, true or false',
    description: 'The value; beside a formula, its stored result.',
    type: ['string', 'number', 'boolean', 'null'],
  },
  type: about(
    'How the contents are read. Without it, their look decides.',
    oneOf(['string', 'number', 'date_time', 'boolean', 'error', 'url', 'formula', 'comment', 'blank']),
  ),
  formula: text('With or without its "=".'),
  array_range: ref('range', 'The cells that the formula fills as an array formula, from this one on.'),
  text_result: ref('flag', "The formula's result is text, although it looks like a number."),
  format: ref('format'),
};

const sizes = list('a list of numbers', { title: 'a number or null', anyOf: [ref('number'), { type: 'null' }] });
const numbers = (fewest: number): Schema => list(`a list of ${fewest} to 4 numbers`, ref('number'), fewest, 4);

const WORKSHEET: Record<keyof JsonWorksheet, Schema> = {
  name: text(),
  cells: list('a list of rows', list('a row, which is a list of cells', ref('cell'))),
  column_widths: about('In characters. null is the default width, and 0 hides the column.', sizes),
  row_heights: about('In points. null fits the contents, and 0 hides the row.', sizes),
  selection: about('The row and column, from 0, of the selected cell or of two corners.', numbers(2)),
  merge: list('a list of merged ranges', ref('merge')),
  autofilter: about('A sheet has one filter, so the last one counts.', list('a list of ranges', ref('range'))),
  freeze: about('Rows and columns to keep in view, then the first row and column that scroll.', numbers(1)),
  split: about('Points down and characters across, then the first row and column of the last pane.', numbers(1)),
  tab_color: ref('color'),
  zoom: ref('number', 'A percentage from 10 to 400.'),
  hidden: ref('flag'),
};

const PROPERTIES: Record<keyof DocumentProperties, Schema> = {
  title: text(),
  subject: text(),
  author: text(),
  manager: text(),
  company: text(),
  category: text(),
  keywords: text(),
  comments: text(),
  status: text(),
  modified_by: text(),
  created: text('In ISO 8601.'),
  modified: text('In ISO 8601.'),
};

const WORKBOOK: Record<keyof JsonWorkbook | '$schema', Schema> = {
  $schema: text('Where editors find this schema.'),
  worksheets: list('a list of worksheets', ref('worksheet')),
  selection: ref('number', 'The position, from 0, of the sheet shown on opening.'),
  selected: ref('number', 'Another name for selection.'),
  properties: object('an object of document properties', PROPERTIES),
  date1904: ref('flag', 'Dates count from 1904.'),
  names: {
    title: 'an object of names and their formulas',
    description: 'Defined names. One that is local to a sheet is spelled Sheet!Name.',
    type: 'object',
    additionalProperties: text(),
  },
};

const DEFINITIONS: Record<Name, Schema> = {
  worksheet: object('a worksheet object', WORKSHEET),
  cell: object('a cell object, such as {"contents": 1} or {}', CELL),
  merge: object('a cell object with a range', { range: ref('range'), ...CELL }, ['range']),
  format: { title: 'a format object', type: 'object', properties: FORMAT },
  range: {
    title: 'a range such as "A1:D1" or [[0, 0], [0, 3]]',
    anyOf: [text(), list('two corners', list('a row and a column, from 0', ref('number'), 2, 2), 2, 2)],
  },
  number: { title: 'a number', type: ['number', 'string'], pattern: NUMERAL },
  flag: { title: 'true or false', enum: [true, false, 0, 1] },
  color: { title: 'a colour such as "#RRGGBB" or "red"', type: ['string', 'number', 'null'] },
  line: numbered(BORDER_NAMES),
};

/** What templates are checked against. docs/template.schema.json is a copy, for editors. */
export const SCHEMA: Schema & { $schema: string } = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  ...object('a workbook object', WORKBOOK, ['worksheets']),
  description: 'A JSON template of sheetpipe, after any Liquid in it has run.',
  definitions: DEFINITIONS,
};
