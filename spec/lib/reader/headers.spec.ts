import assert from 'node:assert/strict';
import { distinctNames, findHeader } from '../../../lib/reader/headers.js';
import { openWorkbook } from '../../../lib/reader/index.js';
import { allRows, collect, memorySheet } from '../../support/memory-book.js';

/** Rows are parted by `/` and cells by `,`. */
async function find(text: string, expected?: string[]) {
  const cell = (field: string) => (field === '' ? undefined : /^\d+$/.test(field) ? Number(field) : field);
  const grid = text.split('/').map((row) => row.split(',').map(cell));
  return findHeader(await allRows(memorySheet('S', grid)), expected);
}

async function records(text: string, options = {}) {
  const warnings: string[] = [];
  const book = await openWorkbook(Buffer.from(text), { on_warning: ({ code }) => warnings.push(code) });
  const all = await collect(book.worksheets()[0].records(options)).finally(() => book.close());
  return { all, warnings };
}

describe('finding the header', () => {
  for (const [what, text, index] of [
    ['in the first row', 'a,b/1,2', 0],
    ['with no data', 'a,b', 0],
    ['above data that is all text', 'a,b/x,y/z,w', 0],
    ['below empty rows', '// , /a,b/1,2', 3],
    ['right below a title', 'Title/a,b/1,2', 1],
    ['below a title, with no data', 'Title//a,b,c', 2],
    ['below a centred title', ',Title/a,b,c/1,2,3', 1],
    ['below a title and labelled values', 'Title/From:,x/Year,2024/a,b,c/1,2,3', 3],
    ['below labelled values as wide as the table', 'Title/From:,Sales/Year:,2024//a,b/x,1/y,2', 4],
    ['below a row of group names', 'G1,,,G2/a,b,c,d,e,f/1,2,3,4,5,6', 1],
    ['of one column below a title', 'Title//Name/x/y', 2],
    ['of one column', 'Name/x//y', 0],
    ['made of years', 'Title/City,2023,2024/x,1,2', 1],
    ['with an empty corner', ',a,b/x,1,2/y,3,4', 0],
    ['with an empty corner over one column', ',a/x,1/y,3', 0],
    ['that leaves the last column unnamed', 'a,b,c/x,y,z,w/x,y,z,w', 0],
    ['above sparse data', 'a,b,c,d/1/2/3,4', 0],
    ['set apart from its data', 'a,b//x,1/y,2', 0],
    ['above a note far to the right', 'a,b/1,2,,,note/3,4/5,6/7,8', 0],
    ['that names few columns of text', 'a,b/x,y/z,w/p,q,r,s,t/x,y/z,w/x,y/z,w', 0],
  ] as const) {
    it(`finds one ${what}`, async () => assert.equal((await find(text))?.index, index));
  }

  it('finds none in an empty sheet', async () => assert.equal(await find('/ /'), undefined));

  it('prefers the row that has the expected names, whatever their case and spaces', async () => {
    assert.equal((await find('x,y/ NAME ,sum/a,1', ['name', 'Sum']))?.index, 1);
  });

  it('warns only when it passes over a row that could be a header', async () => {
    assert.deepEqual((await records('Title\n\na,b\n1,2')).warnings, []);
    assert.deepEqual((await records('x,y,z\n\na,b,c,d\n1,2,3,4')).warnings, ['HEADER_GUESSED']);
    assert.deepEqual((await records('k,v\nx,1\ny,2\n\na,b,c,d\n1,2,3,4')).warnings, ['HEADER_GUESSED']);
  });
});

describe('headers as keys', () => {
  it('numbers repeats without taking a name that is there', () => {
    assert.deepEqual(distinctNames(['a', 'a', undefined, 'a_2', 'a']), ['a', 'a_3', undefined, 'a_2', 'a_4']);
  });

  it('starts right of empty columns', async () => {
    assert.deepEqual((await records(',,Title\n\n,,a,,b\n,,1,2,3')).all, [{ a: 1, blank_header_0: 2, b: 3 }]);
  });

  it('takes __proto__ and constructor for keys like any other', async () => {
    const { all } = await records('__proto__,constructor\n2024-01-02,x\n,y');
    assert.deepEqual(Object.keys(all[0]), ['__proto__', 'constructor']);
    assert.deepEqual(Object.values(all[1]), [null, 'y']);
    assert.ok(all.every((record) => Object.getPrototypeOf(record) === Object.prototype));
  });
});
