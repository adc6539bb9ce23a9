import type { Observable, Subscriber } from 'rxjs';
import type { Input } from '../../formats/io/input.js';
import { deferErrors } from '../../formats/io/waiting-input.js';
import { checkSignal } from '../../formats/model/errors.js';
import type { Cell } from '../reader/cell.js';
import { cellBatches } from '../reader/cells.js';
import { openWorkbook } from '../reader/open-workbook.js';
import type { ReaderOptions } from '../reader/options.js';
import type { RecordOptions } from '../reader/records.js';
import type { CellValue, RowOptions } from '../reader/values.js';
import { type SheetRecord, Worksheet } from '../reader/worksheet.js';
import { cancellable } from './cancellable.js';
import { trackCleanup } from './cleanups.js';
import { Gate } from './gate.js';

/** An input, which each subscription opens and closes; or a worksheet, which stays open. */
export type SheetInput = Input | Worksheet<unknown>;

/** How a source opens its input. */
export interface SourceOptions extends ReaderOptions {
  /** A name, or a position from 0. By default the first visible worksheet. */
  sheet?: string | number;
}

async function emitAll<T>(batches: AsyncIterable<T[]>, subscriber: Subscriber<T>, signal: AbortSignal): Promise<void> {
  const gate = new Gate();
  let resume = (): void => {};
  signal.addEventListener('abort', () => resume());
  for await (const batch of batches) {
    for (let i = 0; i < batch.length; i++) {
      if (gate.isHeld && !signal.aborted) {
        await new Promise<void>((resolve) => {
          resume = resolve;
          gate.onOpen(resolve);
        });
        checkSignal(signal);
      }
      if (subscriber.closed) return;
      gate.emit(subscriber, batch[i]);
    }
    checkSignal(signal);
  }
}

function fromSheet<T>(
  input: SheetInput,
  options: SourceOptions,
  read: (sheet: Worksheet<unknown>, signal: AbortSignal) => AsyncIterable<T[]>,
): Observable<T> {
  if (!(input instanceof Worksheet)) deferErrors(input);
  const emitSheet = async (subscriber: Subscriber<T>, signal: AbortSignal): Promise<void> => {
    if (input instanceof Worksheet) return emitAll(read(input, signal), subscriber, signal);
    const book = await openWorkbook(input, { ...options, signal } as ReaderOptions);
    try {
      await emitAll(read(book.requireSheet(options.sheet), signal), subscriber, signal);
    } finally {
      await book.close();
    }
  };
  return cancellable<T>(options.signal, (subscriber, signal) => {
    const work = emitSheet(subscriber, signal);
    const cleanup = (): void => trackCleanup(work);
    signal.addEventListener('abort', cleanup);
    return work.finally(() => signal.removeEventListener('abort', cleanup));
  });
}

/** Emits what a worksheet's `rows` gives. It waits while any `mapAsync` or sink downstream is behind. */
export function fromRows<Values extends unknown[] = CellValue[]>(
  input: SheetInput,
  options: SourceOptions & RowOptions = {},
): Observable<Values> {
  return fromSheet(input, options, (sheet, signal) => sheet.batches<Values>({ ...options, signal }));
}

/** Emits what a worksheet's `records` gives. It waits while any `mapAsync` or sink downstream is behind. */
export function fromRecords<Fields extends object = SheetRecord>(
  input: SheetInput,
  options: SourceOptions & RecordOptions = {},
): Observable<Fields> {
  return fromSheet(input, options, (sheet, signal) => sheet.record_batches<Fields>({ ...options, signal }));
}

/** Emits each stored cell in reading order. It waits while any `mapAsync` or sink downstream is behind. */
export function fromCells(
  input: SheetInput,
  options: SourceOptions & Pick<RowOptions, 'formats' | 'on_progress'> = {},
): Observable<Cell> {
  return fromSheet(input, options, (sheet, signal) => {
    if (options.formats) sheet.set_custom_formats(options.formats);
    return cellBatches(Worksheet.contextOf(sheet), { ...options, signal });
  });
}
