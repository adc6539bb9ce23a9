import { type Input, pathOf } from '../../../formats/io/input.js';
import { quote, quoteAll, SheetError, withPlace } from '../../../formats/model/errors.js';
import { pourBatches } from '../../pipeline/sink.js';
import { foldName } from '../../reader/headers.js';
import { findSheet } from '../../reader/open-source.js';
import { openWorkbook } from '../../reader/open-workbook.js';
import type { ReaderOptions } from '../../reader/options.js';
import { type RecordOptions, recordBatches } from '../../reader/records.js';
import type { SheetContext } from '../../reader/sheet-context.js';
import { Worksheet } from '../../reader/worksheet.js';
import type { Output, WriteSummary } from '../../writer/book-builder.js';
import { isUsed, missingParameter } from './arguments.js';
import type { Block } from './block.js';
import { Catalog, type CompiledSheet } from './catalog.js';
import type { Command } from './command.js';
import { loadTemplate, type ProcessOptions, Template } from './template.js';

export interface FillOptions extends ReaderOptions, RecordOptions, ProcessOptions {
  /** The names of the three templates. `header` and `footer` are left out if they are neither named nor there. */
  header?: string;
  item?: string;
  footer?: string;
  /** By default the first sheet that has the item template. */
  template_sheet?: string;
  output_sheet?: string;
  /** The sheet of the data; by default the first visible one. */
  sheet?: string | number;
}

type DataRecord = Record<string, unknown>;

function pickSheet({ compiled }: Template, item: string, name: string | undefined): CompiledSheet {
  const { sheets, file } = compiled;
  const found =
    name === undefined
      ? (sheets.find(({ blocks }) => blocks.has(item)) ?? sheets[0])
      : findSheet(sheets, name, ({ design }) => design.name);
  if (found) return found;
  if (name === undefined) {
    throw new SheetError('INVALID_TEMPLATE', 'there are no templates; mark one with @tbegin(name) and @tend in notes', {
      file,
    });
  }
  const reason = `there is no sheet ${quote(name)} with templates; those are ${quoteAll(sheets.map(({ design }) => design.name))}`;
  throw new SheetError('UNKNOWN_SHEET', reason, { file });
}

/** For each parameter, the header that fills it: by name whatever its case and spaces, or for `#3`, the third. */
function matchHeaders(block: Block, keys: readonly string[]): (string | undefined)[] {
  return block.parameters.map((name, position) => {
    const isNamed = position < (block.area?.declared ?? 0);
    const key = isNamed
      ? (keys.find((key) => key === name) ?? keys.find((key) => foldName(key) === foldName(name)))
      : keys[position];
    if (key === undefined && isUsed(block, position)) throw missingParameter(block, name, 'the header row', keys);
    return key;
  });
}

/** Data stays as it is typed, but a total would pass over numbers that the sheet stores as text. */
function warnOfTextNumbers(
  item: Block,
  keys: readonly (string | undefined)[],
  records: readonly DataRecord[],
  data: SheetContext,
): void {
  const numeric = item.rows.flatMap(({ cells }) =>
    cells.filter(({ slot, value }) => slot >= 0 && typeof value === 'number'),
  );
  for (const key of new Set(numeric.map(({ slot }) => keys[slot] as string))) {
    const text = records
      .map((record) => record[key])
      .find((value) => typeof value === 'string' && /^\s*-?[\d.,]+\s*$/.test(value));
    if (text === undefined) continue;
    const reason = `${quote(key)} has numbers stored as text, such as ${quote(String(text))}, which stay text and do not count in totals`;
    data.book.warn('KEPT_AS_TEXT', reason, { sheet: data.source.name });
  }
}

/** The header takes its values, if it has parameters, from the first record, and the footer from the last. */
async function* commandBatches(
  data: SheetContext,
  [header, item, footer]: [Block | undefined, Block, Block | undefined],
  options: FillOptions,
): AsyncGenerator<Iterable<Command>> {
  const headers = new Map<Block | undefined, (string | undefined)[]>();
  const onKeys = (keys: string[]): void => {
    try {
      for (const block of [header, item, footer]) if (block) headers.set(block, matchHeaders(block, keys));
    } catch (error) {
      throw withPlace(error, { file: data.book.file, sheet: data.source.name });
    }
  };
  // Commands made a batch at a time would live long enough for V8 to start making them in the old heap.
  function* commandsFor(block: Block | undefined, records: readonly (DataRecord | undefined)[]): Generator<Command> {
    if (!block) return;
    const keys = headers.get(block) ?? [];
    for (const record of records) yield [block.name, keys.map((key) => (key === undefined ? null : record?.[key]))];
  }
  const expected = item.parameters.filter((_, at) => at < (item.area?.declared ?? 0) && isUsed(item, at));
  let last: DataRecord | undefined;
  for await (const records of recordBatches(data, options, { expected, onKeys })) {
    if (!last && records.length > 0) {
      warnOfTextNumbers(item, headers.get(item) ?? [], records, data);
      yield commandsFor(header, records.slice(0, 1));
    }
    last = records.at(-1) ?? last;
    yield commandsFor(item, records);
  }
  if (!last) yield commandsFor(header, [undefined]);
  yield commandsFor(footer, [last]);
}

/** The main job without code: a header, an item for each record of a sheet, and a footer. */
export async function fill(
  template: Template | Input,
  input: Input,
  output: Output,
  options: FillOptions = {},
): Promise<WriteSummary> {
  const loaded = template instanceof Template ? template : await loadTemplate(template, options);
  const sheet = pickSheet(loaded, options.item ?? 'item', options.template_sheet);
  const blockFor = (role: 'header' | 'item' | 'footer'): Block => {
    try {
      return new Catalog(sheet).get(options[role] ?? role);
    } catch (error) {
      throw withPlace(error, { file: loaded.compiled.file });
    }
  };
  const optional = (role: 'header' | 'footer'): Block | undefined =>
    options[role] === '' || (options[role] === undefined && !sheet.blocks.has(role)) ? undefined : blockFor(role);
  const blocks: Parameters<typeof commandBatches>[1] = [optional('header'), blockFor('item'), optional('footer')];
  const book = await openWorkbook(input, options as ReaderOptions);
  try {
    const data = Worksheet.contextOf(book.requireSheet(options.sheet));
    async function* commands(): AsyncGenerator<Iterable<Command>> {
      yield [['#sheet', sheet.design.name, options.output_sheet]];
      yield* commandBatches(data, blocks, options);
      // The output may replace the input, which some systems refuse while it is open.
      if (pathOf(input) !== undefined) await book.close();
    }
    return await pourBatches(commands(), await loaded.start(output, options));
  } finally {
    await book.close();
  }
}
