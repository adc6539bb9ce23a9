import type { ByteSource } from '../io/byte-source.js';
import { quote, SheetError } from '../model/errors.js';
import { MAX_COLUMNS, overLimit } from '../model/limits.js';
import { once } from '../model/once.js';
import { type Row, RowBuilder } from '../model/row.js';
import type { ReadContext, ReadOptions, WorkbookSource } from '../model/source.js';
import { DEFAULT_STYLE } from '../model/style.js';
import { decodeText } from '../text/decode.js';
import { oncePerKind, textWorkbook, withFraction } from '../text/workbook.js';
import { type Entry, parseLine } from './parse.js';

/** A pass over the lines that are not blank. They must be all objects or all arrays. */
async function* entries(source: ByteSource, context: ReadContext): AsyncGenerator<Entry[]> {
  const { limits } = context;
  let [pending, line] = ['', 1];
  let first: Entry | undefined;

  function checkLength(text: string): void {
    if (text.length > limits.token_length) throw overLimit(limits, 'token_length', 'the length of a line', { line });
  }

  function read(text: string): Entry[] {
    checkLength(text);
    const found = text.trim() === '' ? [] : [parseLine(text, line)];
    first ??= found[0];
    if (found.length > 0 && !found[0].keys !== !first.keys) {
      throw new SheetError('UNSUPPORTED_FORMAT', 'the lines mix objects and arrays; keep to one kind', { line });
    }
    line++;
    return found;
  }

  for await (const text of decodeText(source, context.text, context)) {
    const lines = text.split('\n');
    lines[0] = pending + lines[0];
    pending = lines.pop() as string;
    yield lines.flatMap(read);
    checkLength(pending);
  }
  yield read(pending);
}

function checkWidth(count: number, line: number): void {
  if (count <= MAX_COLUMNS) return;
  throw new SheetError('FORMAT_LIMIT', `the lines need over ${MAX_COLUMNS} columns, more than a sheet holds`, { line });
}

/** The column of every key, in the order first met. The last line may bring one, so objects take a whole pass. */
async function findColumns(pass: AsyncIterable<Entry[]>): Promise<Map<string, number>> {
  const columns = new Map<string, number>();
  const lastLines: number[] = [];
  for await (const batch of pass) {
    for (const { keys, line } of batch) {
      if (!keys) return columns;
      for (const key of keys) {
        const col = columns.get(key) ?? columns.size;
        // A slice would keep its whole chunk of the file in memory.
        if (col === columns.size) columns.set(structuredClone(key), col);
        if (lastLines[col] === line) {
          throw new SheetError('AMBIGUOUS_TEXT', `the key ${quote(key)} stands twice; rename one of them`, { line });
        }
        lastLines[col] = line;
      }
      checkWidth(columns.size, line);
    }
  }
  return columns;
}

/** Opens NDJSON as a workbook of one sheet: a row for each line, below a header of the keys if they are objects. */
export function openNdjson(source: ByteSource, given: ReadContext): WorkbookSource {
  const context = { ...given, warn: oncePerKind(given.warn) };
  const columnsOfKeys = once(() => findColumns(entries(source, context)));

  async function* batches({ onProgress }: ReadOptions = {}): AsyncGenerator<Row[]> {
    const columns = await columnsOfKeys();
    const builder = new RowBuilder();
    let index = 0;
    for (const [key, col] of columns) if (key !== '') builder.add(col, key, 0);
    if (columns.size > 0) yield [builder.finish(index++)];
    const tracked = withFraction(source);
    for await (const batch of entries(tracked, context)) {
      const rows: Row[] = [];
      for (const { keys, values, line } of batch) {
        checkWidth(values.length, line);
        for (const [at, value] of values.entries()) {
          if (value !== null && value !== '') builder.add(keys ? (columns.get(keys[at]) as number) : at, value, 0);
        }
        if (builder.count > 0) rows.push(builder.finish(index));
        index++;
      }
      onProgress?.(tracked.fraction());
      if (rows.length > 0) yield rows;
    }
  }

  return textWorkbook('ndjson', context.file, [DEFAULT_STYLE], batches);
}
