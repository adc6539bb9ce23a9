import assert from 'node:assert/strict';
import { rangeName } from '../../../../formats/model/address.js';
import { loadTemplate } from '../../../../lib/template/index.js';
import { useScratch } from '../../../support/scratch.js';
import { readBack, writeTemplate } from '../../../support/templates.js';

const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNgYGAAAAAEAAH2FzhVAAAAAElFTkSuQmCC',
  'base64',
);

/** The templates start at B2, so everything moves up and left. */
const CELLS = {
  B2: ['Title', '@tbegin(header)'],
  B3: 'Name',
  C3: ['Amount', '@tend'],
  B4: ['', '@tbegin(odd, name, amount) #name'],
  C4: [1, '#amount @tend'],
  B5: ['', '@tbegin(even, name, amount) #name'],
  C5: [1, '#amount @tend'],
  B6: ['Total', '@tbegin(footer)'],
  C6: ['=SUM(Amounts)', '@tend'],
};

function section(name: string, count: number) {
  const items = Array.from({ length: count }, (_, i) => [i % 2 ? 'even' : 'odd', `n${i}`, i]);
  return [['#sheet', 'S', name], ['header'], ...items, ['footer']];
}

describe("a template designer's work", () => {
  const file = useScratch();
  async function run(more, commands = section('Out', 4), format = 'xlsx', options = {}) {
    const template = await loadTemplate(await writeTemplate(file(`t.${format}`), { S: CELLS }, more));
    await template.process(commands, file(`out.${format}`), options);
    return readBack(file(`out.${format}`));
  }

  for (const format of ['xlsx', 'xls']) {
    it(`survives in ${format}, moved to where its rows went`, async () => {
      const design = (book, sheet) => {
        sheet.set_column('A:A', 50);
        sheet.set_column('C:C', 20);
        sheet.set_row(3, 25);
        sheet.freeze_panes(3, 2);
        sheet.set_landscape();
        sheet.set_margin_left(1.5);
        sheet.set_header('&CSales');
        sheet.repeat_rows(2);
        sheet.print_area('B2:C20');
        sheet.set_h_pagebreaks([5]);
        sheet.autofilter('B3:C5');
        sheet.write_rich_string('B2', 'Big ', book.add_format({ bold: true }), 'title');
        sheet.write_url('B3', 'https://example.com/', 'Name');
        sheet.insert_image('C2', PIXEL);
        book.define_name('Amounts', '=S!$C$4:$C$5');
      };
      const { sheets, names } = await run(design, undefined, format);
      const { layout, rows, runs } = sheets.Out;
      const { page, view } = layout;
      assert.deepEqual(
        layout.columns.filter(({ width }) => width > 10).map(({ first, width }) => [first, Math.floor(width)]),
        [[1, 20]],
      );
      assert.deepEqual(
        rows.filter(({ props }) => props?.height === 25).map(({ index }) => index),
        [2, 4],
      );
      assert.deepEqual(
        [view.panes.y, view.panes.x, page.landscape, page.margins.left, page.header],
        [2, 1, true, 1.5, '&CSales'],
      );
      assert.deepEqual([page.titleRows, page.areas.map(rangeName), page.rowBreaks], [[1, 1], ['A1:B7'], [4, 6]]);
      assert.equal(rangeName(layout.autofilter), 'A2:B6');
      assert.deepEqual(
        runs.A1.map(({ text }) => text),
        ['Big ', 'title'],
      );
      assert.deepEqual(
        layout.hyperlinks.map(({ range, target }) => [rangeName(range), target]),
        [['A2', 'https://example.com/']],
      );
      assert.deepEqual(
        layout.images.map(({ from }) => [from.row, from.col]),
        [[0, 1]],
      );
      assert.deepEqual(
        names.map(({ name, formula }) => [name, formula]),
        [['Amounts', 'Out!$B$3:$B$6']],
      );
    });

    it(`has its rules follow repeated rows in ${format}, as merged ranges`, async () => {
      const design = (book, sheet) => {
        const format = book.add_format({ bold: true });
        sheet.conditional_formatting('B4:C5', { type: 'formula', criteria: '=$C4>C5', format });
        sheet.data_validation('C5', { validate: 'custom', value: '=C5>0' });
        book.define_name('Amounts', '=S!$C$4:$C$5');
      };
      const { layout } = (await run(design, undefined, format)).sheets.Out;
      const brief = (rules) => rules.map(({ ranges, formulas }) => [ranges.map(rangeName).join(' '), ...formulas]);
      assert.deepEqual(brief(layout.conditionalFormats), [['A3:B6', '$B3>B4']]);
      assert.deepEqual(brief(layout.validations), [['B4 B6', 'B4>0']]);
    });
  }

  it('splits a rule of very many ranges, each part with its own formula', async () => {
    const design = (_, sheet) => sheet.data_validation('C5', { validate: 'custom', value: '=C5>0' });
    const { validations } = (await run(design, section('Out', 1000))).sheets.Out.layout;
    assert.deepEqual(
      validations.map(({ ranges, formulas }) => [ranges.length, ...formulas]),
      [
        [400, 'B4>0'],
        [100, 'B804>0'],
      ],
    );
  });

  it('gives each sheet its own table and names', async () => {
    const design = (book, sheet) => {
      sheet.add_table('B3:C5', { name: 'Sales', columns: [{ header: 'Name' }, { header: 'Amount' }] });
      sheet.write_formula('B6', '=SUM(Sales[Amount])');
      book.define_name('Amounts', '=S!$C$4:$C$5');
    };
    const { sheets, names } = await run(design, [...section('One', 4), ...section('Two', 2)]);
    const tables = Object.values(sheets).map(({ layout }) =>
      layout.tables.map(({ name, range }) => `${name} ${rangeName(range)}`),
    );
    assert.deepEqual(tables, [['Sales A2:B6'], ['Sales_2 A2:B4']]);
    assert.equal(sheets.Two.grid[4][0], '=SUM(Sales_2[Amount])');
    assert.deepEqual(
      names.map(({ sheet, formula }) => [sheet, formula]),
      [
        [undefined, 'One!$B$3:$B$6'],
        [1, 'Two!$B$3:$B$4'],
      ],
    );
  });

  describe('with a table', () => {
    const withTotals = (_, sheet) => {
      const columns = [
        { header: 'Name', total_string: 'Total' },
        { header: 'Amount', total_function: 'sum' },
      ];
      sheet.add_table('B3:C6', { name: 'Sales', total_row: true, columns });
    };
    const shapeOf = ({ sheets }) =>
      sheets.Out.layout.tables.map(({ range, headerRow, totalRow }) => [rangeName(range), headerRow, totalRow]);

    it('leaves a row of data above the totals of an empty one', async () => {
      assert.deepEqual(shapeOf(await run(withTotals, section('Out', 0))), [['A2:B4', true, true]]);
    });

    it('takes no data for its header', async () => {
      const book = await run(withTotals, section('Out', 2).toSpliced(1, 1));
      assert.deepEqual([shapeOf(book), book.sheets.Out.grid[0]], [[['A1:B3', false, true]], ['n0', 0]]);
    });

    it('makes plain cells of one that would hold a merge', async () => {
      const design = (book, sheet) => {
        sheet.add_table('B3:C5', { name: 'Sales', columns: [{ header: 'Name' }, { header: 'Amount' }] });
        sheet.merge_range('B2:C2', 'Title', book.add_format({ bold: true }));
      };
      const messages = [];
      const twice = [...section('Out', 2), ...section('Out', 2).slice(1)];
      const book = await run(design, twice, 'xlsx', { on_warning: ({ message }) => messages.push(message) });
      assert.deepEqual(shapeOf(book), []);
      assert.match(messages.join(), /the table "Sales" would hold merged cells/);
    });

    it('refuses a formula whose table the output lacks', async () => {
      const groups = [...section('Out', 2), ...section('Out', 2).slice(2)];
      await assert.rejects(run(withTotals, groups, 'xlsx', { on_warning() {} }), /refers to the table "Sales"/);
      const design = (book, sheet) => {
        book.add_worksheet('Lists').add_table('A1:A3', { name: 'Rates', columns: [{ header: 'Rate' }] });
        sheet.write_formula('C6', '=SUM(Rates[Rate])&"No[table]"');
      };
      await assert.rejects(run(design), /sheet "S" refers to the table "Rates", which the output lacks/);
      await run(design, undefined, 'xlsx', { keep_sheets: ['Lists'] });
    });
  });

  it('moves the references of kept sheets and of scales with the sheet', async () => {
    const design = (book, sheet) => {
      sheet.conditional_formatting('C4', { type: '2_color_scale', min_type: 'formula', min_value: '=$C$4' });
      book.add_worksheet('Sums').write('C1', '=SUM(S!C:C)+C2');
    };
    const { sheets } = await run(design, section('S', 2), 'xlsx', { keep_sheets: ['Sums'] });
    assert.equal(sheets.Sums.grid[0][2], '=SUM(S!B:B)+C2');
    assert.equal(sheets.S.layout.conditionalFormats[0].thresholds[0].value, '$B$4');
  });

  it('warns of drop-down lists whose source is left out', async () => {
    const design = (book, sheet) => {
      book.add_worksheet('Form').data_validation('A1', { validate: 'list', source: '=Lists!$A$1:$A$2' });
      book.add_worksheet('Lists');
      book.define_name('Keys', '=Lists!$A$1:$A$2');
      sheet.data_validation('B4', { validate: 'list', source: '=Keys' });
    };
    const messages = [];
    const options = { keep_sheets: ['Form'], on_warning: ({ message }) => messages.push(message) };
    assert.deepEqual((await run(design, undefined, 'xlsx', options)).sheets.Form.layout.validations, []);
    assert.match(messages.join('\n'), /"Form": validations that refer to sheets the output lacks.*the name "Keys"/s);
  });

  it('is named in a warning where it is left behind', async () => {
    const messages = [];
    const on_warning = ({ message }) => messages.push(message);
    await run((_, sheet) => sheet.write_comment('B3', 'Ask sales'), undefined, 'xlsx', { on_warning });
    assert.match(messages.join('\n'), /sheet "Out": notes cannot be carried over/);
  });
});
