import type { Range } from '../../../formats/model/address.js';
import { invalid, quote, SheetError } from '../../../formats/model/errors.js';
import type { Validation } from '../../../formats/model/rules.js';
import { checkKeys, choice, type Flag, textUpTo } from '../arguments.js';
import type { BookBuilder } from '../book-builder.js';
import type { SheetBuilder } from '../sheet-builder.js';
import { type Criteria, type Operand, type Operands, operandFormula, stringLiteral, toComparison } from './criteria.js';
import { type AtRange, atRange } from './notation.js';

const TYPES = {
  any: 'none',
  'any value': 'none',
  integer: 'whole',
  whole: 'whole',
  'whole number': 'whole',
  decimal: 'decimal',
  list: 'list',
  date: 'date',
  time: 'time',
  length: 'textLength',
  'text length': 'textLength',
  custom: 'custom',
} as const;

/** What may be typed into some cells. */
export interface ValidationOptions extends Omit<Operands, 'value'> {
  /** The kind of value. */
  validate: keyof typeof TYPES;
  /** Needed unless `validate` is `any`, `list` or `custom`. */
  criteria?: Criteria;
  /** The one operand, or the formula of `custom`. */
  value?: Operand | readonly (string | number)[];
  /** The items of a `list`, or a formula for the range that holds them. */
  source?: Operand | readonly (string | number)[];
  /** Empty cells pass. On by default. */
  ignore_blank?: Flag;
  /** A list shows its arrow. On by default. */
  dropdown?: Flag;
  /** On by default. */
  show_input?: Flag;
  /** Shown when the cell is selected; up to 32 characters. */
  input_title?: string;
  /** Shown when the cell is selected; up to 255 characters. */
  input_message?: string;
  /** On by default. */
  show_error?: Flag;
  /** Shown for a value that fails; up to 32 characters. */
  error_title?: string;
  /** Shown for a value that fails; up to 255 characters. */
  error_message?: string;
  /** `stop`, the default, refuses the value. The others let it through. */
  error_type?: 'stop' | 'warning' | 'information';
  /** More ranges under the same rule. */
  other_cells?: readonly AtRange[];
}

const KEYS = `validate criteria value source minimum maximum ignore_blank dropdown show_input input_title input_message
  show_error error_title error_message error_type other_cells`.split(/\s+/);
const ERROR_TYPES = { stop: 'stop', warning: 'warning', information: 'information' } as const;
const MAX_TITLE = 32;
/** Of a message, and of a list with its commas. */
const MAX_TEXT = 255;

function inlineList(items: readonly unknown[]): string {
  const advice = 'write the items to cells and give their range as the source';
  const texts = items.map(String);
  const split = texts.find((text) => text.includes(','));
  if (split !== undefined) throw invalid(`the comma in ${quote(split)} would split it in two; ${advice}`);
  if (texts.length === 0) throw invalid('the list has no items');
  const list = texts.join(',');
  if (list.length <= MAX_TEXT) return stringLiteral(list);
  throw new SheetError(
    'FORMAT_LIMIT',
    `the list has ${list.length} characters, and Excel allows ${MAX_TEXT}; ${advice}`,
  );
}

function testOf(options: ValidationOptions, book: BookBuilder): Pick<Validation, 'type' | 'operator' | 'formulas'> {
  const type = choice<Validation['type']>('validate', options.validate, TYPES);
  const value = options.source ?? options.value;
  if (type === 'none') return { type, operator: 'between', formulas: [] };
  if (type !== 'list' && type !== 'custom') {
    return { type, ...toComparison(options.criteria, { ...options, value: value as Operand }, book) };
  }
  const name = type === 'list' ? 'source' : 'value';
  const formula = type === 'list' && Array.isArray(value) ? inlineList(value) : operandFormula(name, value, book);
  return { type, operator: 'between', formulas: [formula] };
}

export function toValidation(sheet: SheetBuilder, range: Range, options: ValidationOptions): Validation {
  checkKeys('data_validation()', options, KEYS);
  const text = (name: keyof ValidationOptions, length: number): string | undefined =>
    options[name] === undefined ? undefined : textUpTo(name, options[name], length);
  return {
    ranges: [range, ...(options.other_cells ?? []).map((other) => atRange<[]>(sheet, other)[0])],
    ...testOf(options, sheet.book),
    allowBlank: Boolean(options.ignore_blank ?? true),
    showDropdown: Boolean(options.dropdown ?? true),
    showPrompt: Boolean(options.show_input ?? true),
    showError: Boolean(options.show_error ?? true),
    errorStyle: choice('error_type', options.error_type ?? 'stop', ERROR_TYPES),
    promptTitle: text('input_title', MAX_TITLE),
    prompt: text('input_message', MAX_TEXT),
    errorTitle: text('error_title', MAX_TITLE),
    error: text('error_message', MAX_TEXT),
  };
}
