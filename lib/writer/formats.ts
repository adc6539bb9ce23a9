import { extname } from 'node:path';
import { checkCalls } from '../../formats/formula/checks.js';
import { quote, quoteAll, SheetError } from '../../formats/model/errors.js';
import type { SheetLayout } from '../../formats/model/layout.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../formats/model/limits.js';
import type { WriteContext } from '../../formats/model/sink.js';
import type { WorkbookSource } from '../../formats/model/source.js';
import type { Carrier } from '../../formats/spool/carrier.js';
import { BINARY_ROWS, type RowCodec } from '../../formats/spool/row-codec.js';
import type { Spool } from '../../formats/spool/spool.js';
import type { EarlyStart, SpooledBook } from '../../formats/spool/spooled-book.js';
import { functionByName } from '../../formats/xls/functions.js';
import { checkXlsFormula } from '../../formats/xls/write/formula.js';
import { XlsxEncoder, type XlsxKind } from '../../formats/xlsx/write/encode.js';
import type { OutputFormatName, WriterOptions } from './options.js';

/** Writes one workbook: its rows through `codec` as they come, and the file on closing. */
export interface BookEncoder {
  readonly codec: RowCodec;
  /** Starts from a template's own file, where the format can keep what records cannot hold. */
  carrierFor?(source: WorkbookSource, spool: Spool): Promise<Carrier | undefined>;
  /** Present if the file can start with the sheet at `index`. `encode` then gives only the rest. */
  begin?(index: number, layout: SheetLayout, outlineLevel: number, spool: Spool): Promise<EarlyStart>;
  encode(book: SpooledBook, context: WriteContext, options: WriterOptions): AsyncIterable<Uint8Array>;
}

/** What the writer needs to know of a file format. */
export interface OutputFormat {
  maxRows: number;
  maxColumns: number;
  /** Of one sheet. */
  maxHyperlinks: number;
  maxStyles: number;
  /** The file holds the spooled rows as they are, so `compression` applies to them. */
  zipped?: boolean;
  /** It has tables, which formulas can name. */
  tables?: boolean;
  /** A new sheet prints its gridlines. */
  printsGridlines?: boolean;
  /** Present if it can hold the chart sheets of `add_chart_ext`. */
  isChart?(records: Buffer): boolean;
  /** Throws for a formula that the format cannot hold. */
  checkFormula?(formula: string): void;
  start(): BookEncoder;
}

const EXCEL = { maxRows: MAX_ROWS, maxColumns: MAX_COLUMNS, maxHyperlinks: 65_530, maxStyles: 65_490 };

function xlsx(kind: XlsxKind): OutputFormat {
  const checkFormula = (formula: string): void => checkCalls(formula, functionByName);
  return { ...EXCEL, checkFormula, zipped: true, tables: true, start: () => new XlsxEncoder(kind) };
}

/** For a format that takes records, and whose code is loaded only on closing. */
function fromRecords(
  load: (...args: Parameters<BookEncoder['encode']>) => Promise<AsyncIterable<Uint8Array>>,
): () => BookEncoder {
  return () => ({
    codec: BINARY_ROWS,
    async *encode(book, context, options): AsyncGenerator<Uint8Array> {
      yield* await load(book, context, options);
    },
  });
}

const FORMATS: Record<OutputFormatName, OutputFormat> = {
  xlsx: xlsx('xlsx'),
  xlsm: xlsx('xlsm'),
  xltx: xlsx('xltx'),
  xls: {
    ...EXCEL,
    maxRows: 65_536,
    maxColumns: 256,
    printsGridlines: true,
    checkFormula: checkXlsFormula,
    // A BOF record of 16 bytes for a BIFF8 chart (MS-XLS 2.4.21).
    isChart: (records) => records.toString('hex', 0, 8) === '0908100000062000',
    start: fromRecords(async (book, context) =>
      (await import('../../formats/xls/write/encode.js')).encodeXls(book, context),
    ),
  },
  pdf: {
    ...EXCEL,
    maxHyperlinks: Infinity,
    maxStyles: Infinity,
    start: fromRecords(async (book, context, { pdf }) =>
      (await import('../../formats/pdf/encode.js')).encodePdf(book, context, pdf),
    ),
  },
};

/** The format asked for, or else the one a path's extension names, or else xlsx. */
export function pickFormat(
  asked: string | undefined,
  path: string | undefined,
): OutputFormat & { name: OutputFormatName } {
  const name = (asked ?? (extname(path ?? '').slice(1) || 'xlsx')).toLowerCase() as OutputFormatName;
  if (Object.hasOwn(FORMATS, name)) return { ...FORMATS[name], name };
  const advice = `${asked ? 'choose' : 'set the format option, or end the name with'} one of ${quoteAll(Object.keys(FORMATS))}`;
  const asText = /^(csv|tsv|tab|ndjson|jsonl)$/.test(name)
    ? `; for ${name}, write xlsx and run \`sheetpipe convert\` on it`
    : '';
  throw new SheetError('UNSUPPORTED_FORMAT', `a workbook cannot be written as ${quote(name)}; ${advice}${asText}`, {
    file: path,
  });
}
