import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { loadTemplate, readCommands } from '../../../../lib/template/index.js';
import { collect } from '../../../support/memory-book.js';
import { openDescriptors, useScratch } from '../../../support/scratch.js';
import { readBack, writeTemplate } from '../../../support/templates.js';

describe('readCommands', () => {
  const file = useScratch();
  const COMMANDS = [
    ['#sheet', 'S'],
    ['item', 'a; "b",\nc', 'Zoë'],
  ];
  const spellings = {
    tabs: '#sheet\tS\nitem\t"a; ""b"",\nc"\tZoë',
    'commas, CRLF and comments': '## a, "note\r\n#sheet,S\r\n\r\nitem,"a; ""b"",\r\nc",Zoë\r\n##end\r\n,,\r\n',
    'semicolons and a byte-order mark': '\ufeff#sheet;S\nitem;"a; ""b"",\nc";Zoë\n',
    'UTF-16': Buffer.from('\ufeff#sheet\tS\nitem\t"a; ""b"",\nc"\tZoë', 'utf16le'),
    NDJSON: `## note\n${COMMANDS.map((command) => JSON.stringify(command)).join('\r\n\r\n')}`,
  };
  for (const [name, text] of Object.entries(spellings)) {
    it(`reads ${name}`, async () => assert.deepEqual(await collect(readCommands(Buffer.from(text))), COMMANDS));
  }

  it('takes the separator from the #sheet line, whatever the values hold', async () => {
    const commands = await collect(readCommands(Buffer.from('#sheet\tS\na,b,c,d\ne,f,g,h\ni,j,k,l')));
    assert.deepEqual(commands[1], ['a,b,c,d']);
  });

  it('closes the file when a loop is left', async () => {
    writeFileSync(file('c.tsv'), 'a\nb\n');
    const before = openDescriptors();
    for await (const _ of readCommands(file('c.tsv'))) break;
    assert.equal(openDescriptors(), before);
  });

  let warnings: string[];
  async function fill(text: string, options = {}) {
    warnings = [];
    const cells = {
      A1: ['x', '@tbegin(any) #1 @tend'],
      A2: ['x', '@tbegin(text) #1 @tend', { num_format: '@' }],
      A3: ['', '@tbegin(number) #1 @tend', { num_format: '0.00' }],
    };
    const template = await loadTemplate(await writeTemplate(file('t.xlsx'), { S: cells }));
    writeFileSync(file('c.txt'), text);
    const on_warning = ({ message }) => warnings.push(message);
    await template.process(readCommands(file('c.txt'), { on_warning, ...options }), file('out.xlsx'));
    return (await readBack(file('out.xlsx'))).sheets.S.rows.map(({ values }) => values[0]);
  }
  const values = (name, texts, options?, separator = '\t') =>
    fill(
      [['#sheet', 'S'], ...texts.map((text) => [name, text])].map((line) => line.join(separator)).join('\n'),
      options,
    );

  it('converts numbers, then dates', async () => {
    const texts = [
      '10',
      '.0525',
      '1e3',
      ' -2.5 ',
      '1.234',
      '1/12/2009',
      '12-Jan-2009 12:00',
      '2009-01-12',
      '2009-01-12T06:00:00',
    ];
    assert.deepEqual(await values('any', texts), [10, 0.0525, 1000, -2.5, 1.234, 39825, 39825.5, 39825, 39825.25]);
    assert.deepEqual(warnings, []);
  });

  it('leaves as text what is no number, or would lose digits', async () => {
    const texts = [
      '00123',
      '12345678901234567890',
      'NaN',
      '10d',
      'TRUE',
      '=A1',
      '1-2',
      '$5',
      '5%',
      '12:30',
      '1/12/2009 x',
    ];
    assert.deepEqual(await values('any', texts), texts);
  });

  it("follows the cell's format", async () => {
    assert.deepEqual(await values('text', ['10', '1/12/2009']), ['10', '1/12/2009']);
    assert.deepEqual(await values('number', ['5%', '$1,234.50', '12:00', 'n/a']), [0.05, 1234.5, 0.5, 'n/a']);
  });

  it('never rolls a date over, and says which values it doubts', async () => {
    const texts = ['2/30/2009', '13/1/2009', '1,5'];
    assert.deepEqual(await values('any', texts), texts);
    assert.equal(warnings.length, 3);
    assert.match(warnings[1], /c\.txt, line 3: "13\/1\/2009".*date_format/);
  });

  it('follows a locale or a date format', async () => {
    assert.deepEqual(await values('any', ['1.234,5', '12.01.2009'], { locale: 'de-DE' }), [1234.5, 39825]);
    assert.deepEqual(await values('any', ['12/01/2009'], { date_format: 'dd/MM/yyyy' }), [39825]);
    assert.deepEqual(await values('any', ['10'], { infer_types: false }), ['10']);
  });

  it('finds decimal commas between semicolons', async () => {
    assert.deepEqual(await values('any', ['1,234', '2,5'], {}, ';'), [1.234, 2.5]);
    assert.deepEqual(await values('any', ['1.234', '2.5'], {}, ';'), [1.234, 2.5]);
  });

  it("keeps JSON's types, and reads its strings as dates, or as numbers where the cell wants one", async () => {
    const lines = ['["#sheet","S"]', '["any","10"]', '["any",{"1":true}]', '["any","2009-01-12"]', '["number","10"]'];
    assert.deepEqual(await fill(lines.join('\n')), ['10', true, 39825, 10]);
  });

  it('gives the file and line of a fault', async () => {
    await assert.rejects(fill('#sheet\tS\n\n## note\nany\t"a\nb"\nnope\n'), { message: /c\.txt, line 6: .*"nope"/ });
    await assert.rejects(fill('["#sheet","S"]\n["any",'), { code: 'INVALID_COMMAND', message: /c\.txt, line 2: / });
    await assert.rejects(collect(readCommands(file('none'))), { code: 'FILE_NOT_FOUND' });
  });
});
