import { type Input, pathOf } from '../../formats/io/input.js';
import { printable } from '../../formats/model/errors.js';
import { BookContext } from './book-context.js';
import type { Cell } from './cell.js';
import type { RawValue } from './formatter.js';
import { openSource } from './open-source.js';
import { type ReaderOptions, resolveSettings } from './options.js';
import { Workbook } from './workbook.js';

type PresetsIn<Options> = Options extends { preset: infer Given }
  ? Given extends readonly unknown[]
    ? Given[number]
    : Given
  : never;

/** What the cursor methods give for a cell under these options. */
export type ItemFor<Options> = Options extends { group_return_type: infer Type }
  ? Type extends 'instance'
    ? Cell
    : Type extends 'unformatted'
      ? RawValue
      : string
  : 'just_raw_data' extends PresetsIn<Options>
    ? RawValue
    : 'just_the_data' extends PresetsIn<Options>
      ? string
      : Cell;

/**
 * Opens an xlsx, xls, Excel 2003 XML, delimited text or NDJSON file, told apart by content. No sheet is
 * read until it is asked for. Close the workbook when done.
 */
export async function openWorkbook<const Options extends ReaderOptions = Record<never, never>>(
  input: Input,
  options?: Options & ReaderOptions,
): Promise<Workbook<ItemFor<Options>>> {
  const given: ReaderOptions = options ?? {};
  const settings = resolveSettings(given);
  const source = await openSource(input, given, settings.cache_positions.shared_strings_interface);
  for (const { name, size } of settings.show_sub_file_size ? (source.parts ?? []) : []) {
    process.stderr.write(`${printable(name)}: ${size} bytes\n`);
  }
  return new Workbook(new BookContext(source, settings, given, pathOf(input)));
}
