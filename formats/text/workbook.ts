import { parse } from 'node:path';
import type { ByteSource } from '../io/byte-source.js';
import type { Warn } from '../model/errors.js';
import { emptyLayout } from '../model/layout.js';
import { DEFAULT_PALETTE } from '../model/palette.js';
import type { SheetSource, WorkbookSource } from '../model/source.js';
import type { Style } from '../model/style.js';

/** Whether a workbook came from lines of text, and so has no layout or templates of its own. */
export function isFromText({ format }: Pick<WorkbookSource, 'format'>): boolean {
  return format === 'csv' || format === 'ndjson';
}

/** The file's name, as Excel names the sheet, within the rules for sheet names. */
function sheetName(file: string | undefined): string {
  const stem = parse(file ?? '').name.replace(/[\\/?*[\]:\p{Cc}]/gu, '_');
  return stem.slice(0, 31).replace(/^'+|'+$|[\ud800-\udbff]$/g, '') || 'Sheet1';
}

/** Every pass meets the same oddities, which need telling once. */
export function oncePerKind(warn: Warn): Warn {
  const told = new Set<string>();
  return (code, reason, place) => {
    if (!told.has(code)) warn(code, reason, place);
    told.add(code);
  };
}

/** The same bytes, and where their last read ended, 0 to 1. */
export function withFraction(source: ByteSource): ByteSource & { fraction(): number } {
  let position = 0;
  return {
    size: source.size,
    read: (start, length) => {
      position = start + length;
      return source.read(start, length);
    },
    close: () => source.close(),
    fraction: () => Math.min(1, position / source.size),
  };
}

/** A workbook of one sheet, named after its file. */
export function textWorkbook(
  format: 'csv' | 'ndjson',
  file: string | undefined,
  styles: readonly Style[],
  batches: SheetSource['batches'],
): WorkbookSource {
  const layout = emptyLayout();
  const sheet: SheetSource = {
    name: sheetName(file),
    kind: 'worksheet',
    visibility: 'visible',
    batches,
    columns: async () => layout.columns,
    layout: async () => layout,
  };
  return {
    format,
    sheets: [sheet],
    styles,
    date1904: false,
    palette: DEFAULT_PALETTE,
    names: [],
    properties: {},
    activeSheet: 0,
    unmodelled: [],
    close: async () => {},
  };
}
