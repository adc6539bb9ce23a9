/** How the tables and the chart name each job. */
export const LABELS = {
  'read inflate': 'Inflating alone (the floor)',
  'read rows': "sheetpipe `rows({ dates: 'date' })`",
  'read records': 'sheetpipe `records()`',
  'read fetchrow': 'sheetpipe `fetchrow_arrayref`, unformatted',
  'read excelts': 'excelts streaming',
  'read exceljs': 'exceljs streaming',
  'read sheetjs': 'SheetJS',
  'write append': 'sheetpipe `append`',
  'write undrained': 'sheetpipe `append`, never awaiting `drain`',
  'write smaller': 'sheetpipe `append`, `compression: 6`',
  'write libxlsxwriter': 'libxlsxwriter (C)',
  'write excelts': 'excelts streaming',
  'write xlsxWriteStream': 'xlsx-write-stream',
  'write exceljs': 'exceljs streaming',
  'main sheetpipe': 'sheetpipe',
  'main slow': 'sheetpipe behind a slow `mapAsync`',
  'main exceljs': 'exceljs streaming',
  'shape main': 'The main shape',
  'shape sparse': 'Wide and sparse',
  'shape inline': 'Inline strings',
  'shape nonLatin': 'Long non-Latin text',
  'shape formulas': 'A formula in every row',
  'shape prefixed': 'Prefixed XML',
  'shape displayed': 'Displayed values',
  'shape shuffled': 'Five unique strings a row, shuffled',
  'shape libreOffice': 'Saved by LibreOffice',
  'shape openpyxl': 'Saved by openpyxl',
  'xls rows': 'Reading xls: sheetpipe',
  'xls sheetjs': 'Reading xls: SheetJS',
  'xml2003 rows': 'Reading Excel 2003 XML',
  'write byColumn': 'Writing 12 columns, one after another',
  'template table': "Appending to a template workbook's table",
  annotated: 'Writing a link, a merge and a comment in each row',
  pdf: 'A PDF with a formula in each row and a total',
  calculate: 'Reading a running balance with `calculate`',
};

const PEERS = ['exceljs', 'excelts', 'sheetjs', 'libxlsxwriter', 'xlsxWriteStream'];

export function isPeer(name) {
  return PEERS.includes(name.split(' ')[1]);
}

/** A number with its thousands marked, and a fixed number of decimals. */
export function figure(number, decimals = 0) {
  return number.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}
