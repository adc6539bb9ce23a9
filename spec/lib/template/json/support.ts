import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { cellName } from '../../../../formats/model/address.js';
import { openSource } from '../../../../lib/reader/open-source.js';
import { renderJson } from '../../../../lib/template/json/index.js';
import { allRows } from '../../../support/memory-book.js';

/** A template of one sheet with one row. */
export const withCells = (cells: string) => `{"worksheets": [{"cells": [[${cells}]]}]}`;

/** The checked data of a template, as a replacement writer gets it. */
export function dataOf(template: string, vars = {}, options = {}) {
  return renderJson(template, vars, 'unused', { ...options, writer: (workbook) => workbook });
}

/** The file of a template, which may be given as data. */
export async function bytesOf(template, vars = {}, options = {}): Promise<Buffer> {
  const output = new PassThrough();
  const bytes = buffer(output);
  // A failure destroys the stream too, but the error to see is that of `renderJson`.
  bytes.catch(() => {});
  await renderJson(typeof template === 'string' ? template : JSON.stringify(template), vars, output, options);
  return bytes;
}

/** A workbook's records, with each sheet's cells by name. */
export async function read(input) {
  const book = await openSource(input);
  try {
    const sheets = [];
    for (const sheet of book.sheets) {
      const rows = await allRows(sheet);
      const cells = rows.flatMap(({ index, cols, values, styles, details }) =>
        cols.map((col, i) => [
          cellName(index, col),
          { value: values[i], style: book.styles[styles[i]], ...details?.[i] },
        ]),
      );
      sheets.push({
        name: sheet.name,
        visibility: sheet.visibility,
        rows,
        cells: Object.fromEntries(cells),
        layout: await sheet.layout(),
      });
    }
    return { ...book, sheets };
  } finally {
    await book.close();
  }
}

/** A template that uses every key. */
export const EVERYTHING = {
  selection: 1,
  properties: { title: 'All keys', author: 'sheetpipe' },
  names: { Rate: '0.25', "'Two {{ x }}'!Here": "'Two {{ x }}'!$A$1" },
  worksheets: [
    {
      name: 'One',
      column_widths: [20, null, 0, 14],
      row_heights: [30, null, 0],
      freeze: [1, 0],
      autofilter: [
        [
          [0, 0],
          [1, 3],
        ],
      ],
      selection: [1, 1],
      tab_color: '#FF8800',
      zoom: 150,
      merge: [
        {
          range: 'A6:B7',
          contents: 'Merged',
          type: 'string',
          format: { align: 'center', valign: 'vcenter', border: 'thin' },
        },
      ],
      cells: [
        [
          {
            contents: '{{ a }} {% b %} "c" \\ {{{',
            type: 'string',
            format: { font: 'Georgia', size: 14, bold: true, italic: true, underline: 2, color: '#336699' },
          },
          {
            contents: '3.25',
            type: 'number',
            format: { num_format: '"$"#,##0.00_);[Red]\\("$"#,##0.00\\)', bg_color: '#d8d8d8' },
          },
          {
            contents: true,
            type: 'boolean',
            format: { pattern: 'light_grid', fg_color: '#ff0000', bg_color: '#ffff00' },
          },
          {
            contents: '2013-03-20T12:30:00',
            type: 'date_time',
            format: { num_format: 'd-mmm', border: ['thin', 'none', 'double', 'medium_dashed'], top_color: '#0000ff' },
          },
        ],
        [
          { contents: '=1+1', type: 'string', format: { text_wrap: true, rotation: 45, locked: false } },
          { contents: 0.8125, type: 'number', formula: 'B1*Rate' },
          { contents: '3', type: 'string', formula: 'TEXT(B1,"0")', text_result: true },
          { contents: '#N/A', type: 'error', format: { diag_type: 3, align: 'right', indent: 2 } },
        ],
        [],
        [
          { contents: 1, formula: 'ROW(1:2)', array_range: 'A4:A5' },
          { contents: 41_353.123456789, format: { num_format: 14 } },
        ],
        [{ contents: 2 }, { format: { bg_color: '#00ff00' } }],
      ],
    },
    { name: 'Two {{ x }}', cells: [[], [{}, { contents: '007', type: 'string' }]] },
    { name: 'Three', hidden: true },
  ],
};
