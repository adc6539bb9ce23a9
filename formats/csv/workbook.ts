import type { ByteSource } from '../io/byte-source.js';
import { SheetError } from '../model/errors.js';
import { MAX_COLUMNS } from '../model/limits.js';
import { type Row, RowBuilder } from '../model/row.js';
import type { ReadContext, ReadOptions, WorkbookSource } from '../model/source.js';
import { DEFAULT_STYLE, type Style, withNumberFormat } from '../model/style.js';
import { oncePerKind, textWorkbook, withFraction } from '../text/workbook.js';
import { Consistency, Survey } from './evidence.js';
import { readFields } from './fields.js';
import { amountOf, createRecognizer } from './typing.js';

const BATCH_ROWS = 1000;

function readBoolean(text: string): boolean | undefined {
  if (text.length !== 4 && text.length !== 5) return undefined;
  return /^(?:true|false)$/i.test(text) ? text.length === 4 : undefined;
}

/** Opens delimited text as a workbook of one sheet, with a row for each record. */
export async function openDelimited(source: ByteSource, context: ReadContext): Promise<WorkbookSource> {
  const typed = context.text.infer_types !== false;
  const recognize = createRecognizer(context.text);
  const tracked = withFraction(source);
  const fields = await readFields(tracked, context.text, { ...context, warn: oncePerKind(context.warn) });
  const survey = new Survey(fields, recognize);
  const styles: Style[] = [DEFAULT_STYLE];
  const styleOfFormat = new Map<string, number>();

  function styleFor(format: string | undefined): number {
    if (format === undefined) return 0;
    if (!styleOfFormat.has(format)) styleOfFormat.set(format, styles.push(withNumberFormat(DEFAULT_STYLE, format)) - 1);
    return styleOfFormat.get(format) as number;
  }

  async function* batches({ rawText, onProgress }: ReadOptions = {}): AsyncGenerator<Row[]> {
    const builder = new RowBuilder();
    const consistency = new Consistency();
    let index = 0;
    for await (const records of fields.batches) {
      onProgress?.(tracked.fraction());
      let rows: Row[] = [];
      for (const { line, fields: texts } of records) {
        const isBlank = texts.length === 1 && texts[0].trim() === '';
        for (let col = 0; col < texts.length && !isBlank; col++) {
          const text = texts[col];
          if (text === '') continue;
          if (col >= MAX_COLUMNS) {
            const reason = `a record has over ${MAX_COLUMNS} fields, more than a sheet holds; check the \`delimiter\` option`;
            throw new SheetError('FORMAT_LIMIT', reason, { line });
          }
          let found = typed ? recognize(text) : undefined;
          if (found && 'question' in found) {
            const { question, readings } = found;
            const isOpen = readings[0] && readings[1];
            if (isOpen && survey.answer(question, col) === undefined) await survey.settle(question, col, text, line);
            const answer = isOpen ? (survey.answer(question, col) ?? 0) : readings[0] ? 0 : 1;
            consistency.note(found, answer, col, text, line);
            found = readings[answer];
          }
          if (found) builder.add(col, amountOf(found), styleFor(found.format), rawText ? { rawText: text } : undefined);
          else builder.add(col, typed ? (readBoolean(text) ?? text) : text, 0);
        }
        if (builder.count > 0) rows.push(builder.finish(index));
        index++;
        if (rows.length < BATCH_ROWS) continue;
        yield rows;
        rows = [];
      }
      if (rows.length > 0) yield rows;
    }
  }

  return textWorkbook('csv', context.file, styles, batches);
}
