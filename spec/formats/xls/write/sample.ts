// A workbook with every kind of record, for the specs and for the checks with other programs.
import { crc32, deflateSync } from 'node:zlib';
import { parseRange as range } from '../../../../formats/model/address.js';
import { CellError } from '../../../../formats/model/cell.js';
import { emptyLayout, type SheetLayout } from '../../../../formats/model/layout.js';
import { RangeList } from '../../../../formats/model/range-list.js';
import type { Validation } from '../../../../formats/model/rules.js';
import { DEFAULT_STYLE, type Style, withNumberFormat } from '../../../../formats/model/style.js';
import { memoryBook, memorySheet } from '../../../support/memory-book.js';

const { font, border, alignment, view, page } = { ...DEFAULT_STYLE, ...emptyLayout() };

/** A square of one colour. It is not compressed, so its size can make it span records. */
export function png(side: number, rgb = '2060C0'): Buffer {
  const chunk = (type: string, data: Buffer) => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  const pixels = deflateSync(Buffer.from(`00${rgb.repeat(side)}`.repeat(side), 'hex'), { level: 0 });
  const header = Buffer.of(0, 0, 0, side, 0, 0, 0, side, 8, 2, 0, 0, 0);
  const signature = Buffer.from('89504e470d0a1a0a', 'hex');
  return Buffer.concat([signature, chunk('IHDR', header), chunk('IDAT', pixels), chunk('IEND', Buffer.of())]);
}

/** One orange pixel. */
export const BMP = Buffer.from(
  `424d3a0000000000000036000000280000000100000001000000010018000000000004000000${'00'.repeat(16)}0080ff00`,
  'hex',
);

export function validation(cells: string, rest: Partial<Validation>): Validation {
  const shows = { allowBlank: true, showDropdown: true, showPrompt: true, showError: true };
  return {
    ranges: [range(cells)],
    type: 'list',
    operator: 'between',
    formulas: [],
    errorStyle: 'stop',
    ...shows,
    ...rest,
  };
}

export const STYLES: Style[] = [
  DEFAULT_STYLE,
  {
    ...DEFAULT_STYLE,
    font: { ...font, name: 'Verdana', size: 12, bold: true, color: { rgb: 'FEFDFC' } },
    fill: { pattern: 'solid', foreground: { rgb: '1F4E79' } },
    border: { ...border, bottom: { style: 'double', color: { rgb: 'FF0000' } }, left: { style: 'thin' } },
    alignment: { ...alignment, horizontal: 'center', vertical: 'center', wrap: true },
  },
  withNumberFormat(DEFAULT_STYLE, '#,##0.00 "€"'),
  withNumberFormat(DEFAULT_STYLE, 'yyyy-mm-dd'),
  {
    ...DEFAULT_STYLE,
    font: { ...font, italic: true, strike: true, underline: 'doubleAccounting', script: 'subscript' },
    fill: { pattern: 'lightGrid', foreground: { rgb: '00FF00' }, background: { rgb: 'FFFF99' } },
    border: { ...border, diagonal: { style: 'dashed', color: { rgb: '0000FF' } }, diagonalUp: true },
    alignment: { ...alignment, horizontal: 'left', indent: 2, rotation: -30, shrink: true, readingOrder: 1 },
    locked: false,
    hidden: true,
    quotePrefix: true,
  },
];

export const RUNS = [{ text: 'plain ' }, { text: 'bold', font: { ...font, bold: true } }, { text: ' again' }];

export const LAYOUT: Partial<SheetLayout> = {
  columns: [
    { first: 0, last: 0, width: 20.5 },
    { first: 1, last: 2, width: 14, level: 1, style: 2 },
    { first: 9, last: 9, width: 10, hidden: true },
  ],
  merges: new RangeList([range('A8:C8')]),
  hyperlinks: [
    { range: range('A9'), target: 'https://example.com/a?b=é', location: 'part', tooltip: 'A tip' },
    { range: range('A10:B10'), location: "'Q 2'!A1", display: 'Second' },
    { range: range('A11'), target: '..\\..\\книга.xls', location: 'Sheet1!B2' },
    { range: range('A12'), target: '\\\\server\\share\\book.xls' },
    { range: range('A13'), target: 'c:\\data\\book.xls', frame: '_blank' },
  ],
  comments: [
    { row: 1, col: 0, text: 'Проверено\non two lines', author: 'Sales' },
    { row: 13, col: 0, text: 'Always shown', visible: true },
  ],
  images: [
    {
      data: png(80),
      type: 'png',
      from: { row: 8, col: 3, x: 8, y: 4 },
      extent: { width: 80, height: 80 },
      description: 'Blue',
    },
    { data: BMP, type: 'bmp', from: { row: 8, col: 5, x: 0, y: 0 }, extent: { to: { row: 11, col: 6, x: 32, y: 0 } } },
  ],
  view: {
    ...view,
    panes: { frozen: true, y: 1, x: 1, topRow: 1, leftCol: 1 },
    selection: { active: { row: 2, col: 1 }, range: range('B3:C4') },
    zoom: 125,
    zeros: false,
    selected: true,
    tabColor: { rgb: 'C55A11' },
  },
  outline: { visible: true, summaryBelow: false, summaryRight: true, autoStyle: false },
  page: {
    ...page,
    paper: 9,
    landscape: true,
    fit: { wide: 1, high: 0 },
    firstPageNumber: 3,
    acrossFirst: true,
    margins: { left: 0.5, right: 0.6, top: 0.9, bottom: 0.8, header: 0.3, footer: 0.4 },
    header: '&CSales – &A',
    footer: '&RPage &P',
    firstPage: { header: '&LFirst', footer: '&LFoot' },
    centerHorizontally: true,
    gridlines: true,
    headings: true,
    areas: [range('A1:H20'), range('A30:B31')],
    titleRows: [0, 0],
    titleColumns: [0, 1],
    rowBreaks: [25],
    columnBreaks: [12],
  },
  protection: { passwordHash: 0xceba, attributes: { objects: '1', sort: '0', selectLockedCells: '1' } },
  autofilter: range('A1:C4'),
  validations: [
    validation('A2:A4', { formulas: ['"North,South,Ærø"'], promptTitle: 'Region', prompt: 'Pick one' }),
    validation('B2:B4', { type: 'decimal', formulas: ['0', 'C2*$G$1'], errorStyle: 'warning', error: 'Too much' }),
  ],
  conditionalFormats: [
    {
      ranges: [range('B2:B4')],
      type: 'cellIs',
      operator: 'greaterThan',
      formulas: ['1000'],
      style: { font: { color: { rgb: '9C0006' } }, fill: { pattern: 'solid', foreground: { rgb: 'FFC7CE' } } },
      stopIfTrue: false,
    },
    {
      ranges: [range('A2:A4'), range('C2:C4')],
      type: 'expression',
      formulas: ['$B2<0'],
      style: { font: { bold: true, italic: true }, border: { bottom: { style: 'thin', color: { rgb: '0000FF' } } } },
      stopIfTrue: true,
    },
    {
      ranges: [range('B2:B4')],
      type: 'cellIs',
      operator: 'between',
      formulas: ['-10', '0'],
      style: { font: { strike: true, underline: 'single' } },
      stopIfTrue: false,
    },
  ],
};

export const PROPERTIES = {
  title: 'Sales – 2024',
  subject: 'Regions',
  author: 'Sales',
  manager: 'Finance',
  company: 'Société',
  category: 'Reports',
  keywords: 'a, b',
  comments: 'None',
  status: 'Draft',
  modified_by: 'Audit',
  created: '2024-02-29T12:34:56Z',
  modified: '2024-03-01T00:00:00Z',
};

export const NAMES = [
  { name: 'Amounts', formula: 'Sales!$B$2:$B$4' },
  { name: 'Rate', formula: '0.25', hidden: true },
  { name: 'Above', formula: "'Q 2'!A1048576", sheet: 1 },
];

export function sampleBook() {
  const heading = (value: string) => ({ value, style: 1 });
  const grid = [
    ['Region', 'Amount', 'Day'].map(heading),
    ['North', { value: 1234.5, style: 2 }, { value: 45_351, style: 3 }],
    ['南', { value: -7.125, style: 2 }, true],
    ['West', { value: 500, style: 2 }, new CellError('#N/A')],
    ['Total', { formula: 'SUM(Amounts)', value: 1727.375, style: 2 }, { formula: 'A2&"!"', value: 'North!' }],
    [
      { value: 'plain bold again', runs: RUNS },
      { value: 'odd', style: 4 },
    ],
    [],
    [heading('Merged')],
    ['Web'],
  ];
  const rows = {
    0: { height: 30, customHeight: true },
    2: { level: 1 },
    3: { level: 2 },
    6: { hidden: true, style: 3 },
  };
  const hidden = { ...memorySheet('Hidden', [['secret']]), visibility: 'hidden' as const };
  const sheets = [
    memorySheet('Sales', grid, LAYOUT, rows),
    memorySheet('Q 2', [[2], [{ formula: 'Above*Rate' }]]),
    hidden,
  ];
  return memoryBook(sheets, { styles: STYLES, names: NAMES, properties: PROPERTIES });
}
