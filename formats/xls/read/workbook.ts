import type { CompoundFile } from '../../cfb/reader.js';
import { LAYOUT_NAMES } from '../../formula/layout-names.js';
import type { ByteSource } from '../../io/byte-source.js';
import type { ReadContext, SheetSource, WorkbookSource } from '../../model/source.js';
import { readGlobals } from './globals.js';
import { readProperties } from './properties.js';
import { openSheet } from './sheet.js';

/** The storage of a VBA project (MS-XLS 2.1.7.18), and what Excel 5 called it. */
const MACRO_STORAGES = ['_VBA_PROJECT_CUR', '_VBA_PROJECT'];

/**
 * Opens a workbook of Excel 5 to 2003, from its Workbook or Book stream or from a file of bare records. It reads
 * what the sheets share, but no cell and no shared string.
 */
export async function openXls(
  stream: ByteSource,
  context: ReadContext,
  container?: CompoundFile,
): Promise<WorkbookSource> {
  const globals = await readGlobals(stream, context);
  const sheets: SheetSource[] = [];
  for (const tab of globals.sheets.keys()) sheets.push(await openSheet(globals, tab));
  return {
    format: 'xls',
    sheets,
    styles: globals.styles.all,
    date1904: globals.date1904,
    palette: globals.colors.palette,
    names: globals.names.filter(({ name }) => !LAYOUT_NAMES.test(name)),
    properties: container ? await readProperties(container, context) : {},
    activeSheet: globals.activeSheet,
    firstSheet: globals.firstSheet,
    unmodelled: [
      ...(MACRO_STORAGES.some((name) => container?.has(name)) ? ['macros'] : []),
      ...(globals.links.hasOtherFiles ? ['links to other workbooks'] : []),
    ],
    close: async () => globals.strings.close(),
  };
}
