import { invalid, quote, quoteAll } from '../../formats/model/errors.js';
import type { ErrorHolder } from './error-holder.js';
import type { FormatterHooks } from './formatter.js';
import { DEFAULT_STRING_BUDGET, type OpenOptions } from './open-source.js';
import type { RowOptions } from './values.js';

const RETURN_TYPES = ['instance', 'value', 'unformatted', 'xml_value'] as const;
const EMPTY_TYPES = ['empty_string', 'undef_string'] as const;

/** What the cursor methods give for a cell: a `Cell`, its displayed text, its typed value, or its text in the file. */
export type GroupReturnType = (typeof RETURN_TYPES)[number];
/** What the cursor methods give for a blank: `''` or `undefined`. */
export type EmptyReturnType = (typeof EMPTY_TYPES)[number];

/** Bytes to keep in memory before spilling to a temporary file. */
export interface CacheSizes {
  /** For shared strings. 8 MiB by default. */
  shared_strings_interface: number;
  /** For the rows that a cursor has gone back to. 8 MiB by default. */
  worksheet_interface: number;
  /** Has no effect, since styles are always in memory. */
  styles_interface: number;
}

/** The options that presets can set. */
export interface Settings {
  /** Rows and columns count from 0 (the default) rather than 1, in arguments and results. */
  count_from_zero: boolean;
  /** False turns each `EOR` and `EOF` into `undefined`. */
  file_boundary_flags: boolean;
  /** `get_cell` gives `EOR` right after a row's last stored cell. */
  empty_is_end: boolean;
  /** Blanks count as gaps. */
  values_only: boolean;
  /** False makes the ranges start at the first stored cell rather than A1. */
  from_the_edge: boolean;
  /** `'instance'` by default. */
  group_return_type: GroupReturnType;
  /** `'empty_string'` by default. */
  empty_return_type: EmptyReturnType;
  /** Text that is only white space becomes a blank. */
  spaces_are_empty: boolean;
  /** Every cell of a merge takes the value and style of its top-left cell. */
  spread_merged_values: boolean;
  /** Cells in hidden rows and columns become gaps. */
  skip_hidden: boolean;
  /** False reads the sheet as if it had no merges. */
  merge_data: boolean;
  /** False reads the sheet as if no column had a width or were hidden. */
  column_formats: boolean;
  /** Memory budgets. */
  cache_positions: CacheSizes;
  /** Prints the size of each part of an xlsx file on standard error. */
  show_sub_file_size: boolean;
  /** Errors that are only recorded for `error()` go to `on_warning` too. */
  should_warn: boolean;
}

function caches(strings: number, rows: number, styles = strings): Pick<Settings, 'cache_positions'> {
  return {
    cache_positions: { shared_strings_interface: strings, worksheet_interface: rows, styles_interface: styles },
  };
}

const DEFAULTS: Settings = {
  count_from_zero: true,
  file_boundary_flags: true,
  empty_is_end: false,
  values_only: false,
  from_the_edge: true,
  group_return_type: 'instance',
  empty_return_type: 'empty_string',
  spaces_are_empty: false,
  spread_merged_values: false,
  skip_hidden: false,
  merge_data: true,
  column_formats: true,
  ...caches(DEFAULT_STRING_BUDGET, 8 << 20, 5 << 20),
  show_sub_file_size: false,
  should_warn: false,
};

const ALT_DEFAULT = { values_only: true, count_from_zero: false, empty_is_end: true };
const JUST_THE_DATA = {
  ...ALT_DEFAULT,
  group_return_type: 'value',
  empty_return_type: 'undef_string',
  from_the_edge: false,
  spaces_are_empty: true,
  merge_data: false,
  column_formats: false,
} as const;

const PRESETS = {
  alt_default: ALT_DEFAULT,
  just_the_data: JUST_THE_DATA,
  just_raw_data: { ...JUST_THE_DATA, group_return_type: 'unformatted' },
  like_ParseExcel: { count_from_zero: true, group_return_type: 'instance' },
  lots_of_ram: caches(200 << 20, 200 << 20),
  less_ram: caches(10 << 10, 1 << 10),
  debug: { should_warn: true, show_sub_file_size: true },
} satisfies Record<string, Partial<Settings>>;

/** A named set of options. */
export type Preset = keyof typeof PRESETS;

/** Options of the iterators that a workbook may set for all of them. */
export type IteratorDefaults = Pick<RowOptions, 'dates' | 'formatted' | 'on_progress'>;

/** The options of `openWorkbook`. */
export interface ReaderOptions extends OpenOptions, IteratorDefaults, Partial<Omit<Settings, 'cache_positions'>> {
  /** Presets stack and the rightmost wins. Options given beside them beat them all. */
  preset?: Preset | readonly Preset[];
  /** Memory budgets. */
  cache_positions?: Partial<CacheSizes>;
  /** Keeps the last error in place of the built-in holder. */
  error_inst?: ErrorHolder;
  /** Replaces any part of how values are displayed. */
  formatter_inst?: FormatterHooks;
}

/** Throws unless an option is one of its choices. */
export function checkChoice<T extends string>(name: string, value: T, choices: readonly string[]): T {
  if (!choices.includes(value))
    throw invalid(`${name} is ${quote(String(value))}, but must be one of ${quoteAll(choices)}`);
  return value;
}

/** Checks and stores some settings. Flags may be 0 and 1, as in Perl. */
export function applySettings(settings: Settings, changes: Omit<ReaderOptions, 'preset'>): void {
  for (const name of Object.keys(DEFAULTS) as (keyof Settings)[]) {
    const value = changes[name];
    if (value === undefined) continue;
    if (name === 'cache_positions') settings[name] = { ...settings[name], ...changes[name] };
    else if (name === 'group_return_type') settings[name] = checkChoice(name, value as GroupReturnType, RETURN_TYPES);
    else if (name === 'empty_return_type') settings[name] = checkChoice(name, value as EmptyReturnType, EMPTY_TYPES);
    else settings[name] = Boolean(value);
  }
}

export function resolveSettings(options: ReaderOptions): Settings {
  const settings = { ...DEFAULTS };
  for (const preset of [options.preset ?? []].flat()) {
    applySettings(
      settings,
      PRESETS[checkChoice('preset', String(preset).replace(/^:/, '') as Preset, Object.keys(PRESETS))],
    );
  }
  applySettings(settings, options);
  return settings;
}
