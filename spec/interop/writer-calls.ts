// A workbook that uses every feature of the writer, as calls that Perl can make too.

/** A method and its arguments. `{ $format }` stands for a format, and `{ $stored }` for a stored formula. */
export type Call = [method: string, ...args: unknown[]];

const f = ($format: object) => ({ $format });
const [bold, boxed] = [f({ bold: 1 }), f({ border: 1, align: 'center', valign: 'vcenter' })];
const alarm = f({ bg_color: '#FFC7CE', color: '#9C0006' });
const span = (length: number) => Array.from({ length }, (_, i) => i);

/** The modules differ in their defaults for these. */
const PAGE: Call[] = [
  ['set_margins', 0.6],
  ['set_header', '&C&A', 0.3],
  ['set_footer', '&R&P', 0.3],
  ['hide_gridlines', 1],
  ['set_paper', 9],
];

const LOOKS = [
  { font: 'Courier New' },
  { size: 14 },
  { color: 'red' },
  { color: 40 },
  { bold: 1 },
  { italic: 1 },
  { underline: 1 },
  { underline: 2 },
  { font_strikeout: 1 },
  { font_script: 1 },
  { font_script: 2 },
  { font_outline: 1 },
  { font_shadow: 1 },
  { locked: 0 },
  { hidden: 1 },
  ...'left center right fill justify top vcenter vjustify'.split(' ').map((align) => ({ align })),
  { center_across: 1 },
  { text_wrap: 1 },
  { rotation: 30 },
  { rotation: -45 },
  { rotation: 270 },
  { indent: 2 },
  { shrink: 1 },
  { bg_color: 'yellow' },
  { fg_color: 'lime', pattern: 1 },
  { bg_color: 'white', fg_color: 'navy', pattern: 4 },
  ...span(13).map((i) => ({ border: i + 1, border_color: 'blue' })),
  {
    top: 2,
    top_color: 'red',
    bottom: 6,
    bottom_color: 'green',
    left: 1,
    left_color: 'orange',
    right: 4,
    right_color: 'purple',
  },
  { diag_type: 3, diag_border: 2, diag_color: 'red' },
];
const NUMBER_FORMATS = [
  '0.000',
  '#,##0.00',
  '$0.00',
  'mmm d yyyy',
  '[Green]0.0%;[Red]-0.0%',
  '0 "and" .00',
  '@',
  3,
  10,
  11,
  15,
  21,
];

/** The sheets that both Perl modules can write. */
export function commonSheets(image: string): Record<string, Call[]> {
  return {
    Values: [
      ...PAGE,
      ['set_column', 'A:D', 24],
      [
        'write_col',
        'A1',
        ['Text <&> "é" 東京', '12.5', '007', 1e-7, ' spaced ', '=A2*2', 'http://www.example.com/a?b=1'],
      ],
      ['keep_leading_zeros'],
      ['write', 'B1', [['007', 'down']]],
      ['write_row', 2, 1, [1, null, 'across'], bold],
      ['write_string', 'B4', '=not a formula'],
      ['write_number', 'B5', -3.25],
      ['write_blank', 'B6', f({ bg_color: 'silver' })],
      ['write_date_time', 'B7', '2004-05-13T23:20:05', f({ num_format: 'yyyy-mm-dd hh:mm:ss' })],
      ['write_date_time', 'B8', 'T06:30', f({ num_format: 'hh:mm' })],
      ['write_url', 'C5', "internal:'Page two'!A1", bold, 'Next sheet'],
      ['write_url', 'C6', 'mailto:sales@example.com', bold, 'Mail'],
      ['write_formula', 'D1', '=IF(A2>1,"Yes","No")&UPPER(B2)'],
      ['write_formula', 'D2', "=SUM('Page two'!A2:A9,$A$2)/COUNT(A1:A9)"],
      ['write_formula', 'D4', '=ROUND(SIN(PI()/4)^2,3)<>A$2'],
      ['write_formula', 'D5', "=VLOOKUP(3,'Page two'!A2:B9,2,0)"],
      ['repeat_formula', 'D6', { $stored: '=A1*3+50' }, null, 'A1', 'A2'],
      ['write_comment', 'A1', 'A note\nof two lines'],
      ['merge_range', 'A10:B11', 'Merged', boxed],
      ['insert_image', 'C10', image, 5, 5, 20, 20],
      [
        'data_validation',
        'A13',
        { validate: 'list', source: ['open', 'closed'], input_title: 'State', input_message: 'Pick one' },
      ],
      [
        'data_validation',
        'B13',
        { validate: 'integer', criteria: 'between', minimum: 1, maximum: 9, error_message: 'One digit' },
      ],
      ['fit_to_pages', 1, 1],
      ['set_tab_color', 'red'],
    ],
    Formats: [
      ...PAGE,
      ['set_column', 0, 3, 20],
      ...span(20).map((row): Call => ['set_row', row, 33]),
      ...LOOKS.map(
        (look, i): Call => ['write', i % 20, Math.floor(i / 20), Object.entries(look)[0].join(' '), f(look)],
      ),
      ...NUMBER_FORMATS.map((num_format, row): Call => ['write', row, 3, 36892.521, f({ num_format })]),
      ['protect', 'secret'],
    ],
    'Page two': [
      ['set_landscape'],
      ['set_paper', 1],
      ['center_horizontally'],
      ['center_vertically'],
      ['set_margins_LR', 0.5],
      ['set_margin_top', 1.25],
      ['set_margin_bottom', 1],
      ['set_header', '&LLeft && more&C&"Courier New,Bold"Middle&RPage &P of &N', 0.4],
      ['set_footer', '&C&A', 0.6],
      ['repeat_rows', 0],
      ['repeat_columns', 'A:A'],
      ['hide_gridlines', 0],
      ['print_row_col_headers', 1],
      ['print_area', 'A1:E12'],
      ['set_print_scale', 120],
      ['set_h_pagebreaks', 6],
      ['set_v_pagebreaks', 3],
      ['set_column', 'A:A', 12],
      ['set_column', 2, 2, 12],
      ['set_column', 'E:E', 12],
      ['set_column', 'B:B', 15, f({ italic: 1 })],
      ['set_column', 'D:D', 10, null, 1, 1],
      ['set_row', 0, 24, bold],
      ['set_row', 2, 21, null, 0, 1],
      ['set_row', 3, 21, null, 1, 2],
      ['write_row', 'A1', ['Number', 'Square', 'Three', 'Hidden', 'Five']],
      ...span(8).map((i): Call => ['write_row', i + 1, 0, [i, i * i]]),
      ['autofilter', 'A1:B9'],
      ['freeze_panes', 1, 1],
      ['set_zoom', 80],
      ['set_selection', 'C3'],
      ['activate'],
    ],
    Hidden: [...PAGE, ['set_column', 'A:A', 12], ['write', 'A1', 'unseen'], ['hide']],
  };
}

/** What Excel::Writer::XLSX has and Spreadsheet::WriteExcel lacks. */
export const EXTRAS: Call[] = [
  ...PAGE,
  ['set_column', 'A:H', 11],
  ['fit_to_pages', 1, 1],
  ...span(6).map((row): Call => ['write_row', row, 0, Array(7).fill(row + 1)]),
  ['conditional_formatting', 'A1:A6', { type: 'cell', criteria: '>', value: 4, format: alarm }],
  ['conditional_formatting', 'B1:B6', { type: 'formula', criteria: '=MOD($A1,2)=0', format: alarm }],
  ['conditional_formatting', 'C1:C6', { type: 'top', value: 2, format: alarm }],
  ['conditional_formatting', 'D1:D6', { type: 'average', criteria: 'below', format: alarm }],
  ['conditional_formatting', 'E1:E6', { type: '3_color_scale' }],
  ['conditional_formatting', 'F1:F6', { type: 'data_bar' }],
  ['conditional_formatting', 'G1:G6', { type: 'icon_set', icon_style: '3_arrows' }],
  ['conditional_formatting', 'A12:A14', { type: 'text', criteria: 'containing', value: 'nut', format: alarm }],
  ['write_boolean', 'A8', 1],
  ['write_rich_string', 'B8', 'plain ', bold, 'bold', f({ color: 'red' }), ' red'],
  ['write_array_formula', 'H1:H3', '{=A1:A3*B1:B3}'],
  ['write_formula', 'A9', '=-A2*50%+SUM({1,2;3,4})*Rate'],
  [
    'add_table',
    'A11:C14',
    {
      name: 'Stock',
      total_row: 1,
      data: [
        ['bolt', 4],
        ['nut', 6],
      ],
      columns: [
        { header: 'Part', total_string: 'Total' },
        { header: 'Count', total_function: 'sum' },
        { header: 'Twice', formula: '=Stock[[#This Row],[Count]]*2' },
      ],
    },
  ],
];

/** Made once the sheets are there. */
export const BOOK_CALLS: Call[] = [
  ['set_custom_color', 40, 216, 12, 112],
  ['define_name', 'Rate', '=Values!$A$2'],
  ['set_properties', { title: 'Every feature', author: 'Accounts' }],
];
