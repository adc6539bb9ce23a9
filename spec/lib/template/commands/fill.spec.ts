import assert from 'node:assert/strict';
import { fill } from '../../../../lib/template/commands/fill.js';
import { useScratch } from '../../../support/scratch.js';
import { PRICE_LIST, readBack, writeTemplate } from '../../../support/templates.js';

describe('fill', () => {
  const file = useScratch();
  async function run(cells, data: string, options = {}) {
    await fill(await writeTemplate(file('t.xlsx'), { S: cells }), Buffer.from(data), file('out.xlsx'), options);
    return (await readBack(file('out.xlsx'))).sheets.S.grid;
  }

  it('matches headers below a title whatever their case and spaces', async () => {
    const grid = await run(PRICE_LIST, 'Prices,,,\n,,,\n, PRICE ,Other,Name\n,2,x,Bolt\n');
    assert.deepEqual(grid.slice(1), [
      ['Bolt', 2, '=B2*1.25'],
      ['Total', null, '=SUM(C$2:C2)'],
    ]);
  });

  it('fills positions by column, the header from the first record and the footer from the last', async () => {
    const cells = {
      A1: ['', '@tbegin(top, a) #a @tend'],
      A2: ['', '@tbegin(row) #2 @tend'],
      A3: ['', '@tbegin(footer, a) #a @tend'],
    };
    assert.deepEqual(await run(cells, 'a,b\nx,1\ny,2\n', { header: 'top', item: 'row' }), [['x'], [1], [2], ['y']]);
  });

  it('writes the header and footer for data without records', async () => {
    assert.deepEqual(
      (await run(PRICE_LIST, 'name,price\n')).map(([first]) => first),
      ['Name', 'Total'],
    );
  });

  it('warns of numbers stored as text where the template has a number', async () => {
    const messages = [];
    const options = { infer_types: false, on_warning: ({ message }) => messages.push(message) };
    assert.equal((await run(PRICE_LIST, 'name,price\n1,2.5\n', options))[1][1], '2.5');
    assert.match(messages.join('\n'), /^[^\n]*"price" has numbers stored as text, such as "2.5"[^\n]*$/);
  });

  it('names the choices for a missing header, template or sheet', async () => {
    await assert.rejects(run(PRICE_LIST, 'name,cost\na,1\n'), {
      code: 'MISSING_PARAMETER',
      message: /"price".*"name", "cost"/,
    });
    await assert.rejects(run(PRICE_LIST, 'a\n', { footer: 'end' }), {
      code: 'UNKNOWN_TEMPLATE',
      message: /"end".*"footer"/,
    });
    await assert.rejects(run(PRICE_LIST, 'a\n', { template_sheet: 'X' }), {
      code: 'UNKNOWN_SHEET',
      message: /"X".*"S"/,
    });
    await assert.rejects(run({ A1: 1 }, 'a\n'), { code: 'INVALID_TEMPLATE', message: /no templates/ });
  });
});
