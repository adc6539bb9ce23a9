import assert from 'node:assert/strict';
import iconv from 'iconv-lite';
import { resolveLimits } from '../../../formats/model/limits.js';
import { child, parseTree, prefixedAttribute } from '../../../formats/xml/tree.js';

const parse = (xml, limits = {}, take = undefined) =>
  parseTree([Buffer.from(xml)], resolveLimits(limits), 'part.xml', take);
const byteByByte = (bytes) =>
  parseTree(
    [...bytes].map((byte) => Buffer.of(byte)),
    resolveLimits(),
    'part.xml',
  );

describe('parseTree', () => {
  it('reads prefixes, quotes, references, CDATA and comments', async () => {
    const root = await parse(
      `<x:a xmlns:x='u'><x:b\n r:id = '1&amp;2'>&#65;&lt;<![CDATA[<&>]]><!-- no -->&#x1F600;</x:b ></x:a>`,
    );
    assert.equal(child(root, 'b').text, 'A<<&>😀');
    assert.equal(prefixedAttribute(child(root, 'b').attributes, 'id'), '1&2');
  });

  it('turns raw line ends into LF, wherever the chunks fall, and keeps escaped ones', async () => {
    const padding = ' '.repeat(300);
    assert.equal((await byteByByte(Buffer.from(`<a${padding}>1\r\n2\r3&#13;</a>`))).text, '1\n2\n3\r');
  });

  const texts = {
    'utf-8': '€😀',
    'utf-16le': '€😀',
    'utf-16be': '€😀',
    'utf-32le': '€😀',
    'windows-1252': '€é',
    shift_jis: '日本',
  };
  for (const [encoding, text] of Object.entries(texts)) {
    it(`decodes ${encoding}, with or without a byte-order mark`, async () => {
      const xml = `<?xml version="1.0" encoding="${encoding}"?><a>${text.repeat(80)}</a>`;
      for (const addBOM of [true, false]) {
        assert.equal((await byteByByte(iconv.encode(xml, encoding, { addBOM }))).text, text.repeat(80));
      }
    });
  }

  it('reads UTF-8 that claims to be UTF-16, and refuses an unknown encoding', async () => {
    assert.equal((await parse('<?xml version="1.0" encoding="UTF-16"?><a>é</a>')).text, 'é');
    await assert.rejects(parse('<?xml version="1.0" encoding="x-none"?><a/>'), { code: 'UNSUPPORTED_FORMAT' });
  });

  for (const xml of ['', '<a>', '<a></b>', '<a b=1/>', '<a>&nbsp;</a>', '<a>&</a>', '<a/>text', '<a><!--</a>']) {
    it(`refuses ${JSON.stringify(xml)}`, () =>
      assert.rejects(parse(xml), { code: 'DAMAGED_FILE', message: /part\.xml/ }));
  }

  it('counts only the elements that it keeps against the limit', async () => {
    const xml = `<a>${'<b><c/></b>'.repeat(9)}</a>`;
    await assert.rejects(parse(xml, { xml_elements: 5 }), { code: 'LIMIT_EXCEEDED' });
    assert.deepEqual((await parse(xml, { xml_elements: 5 }, ({ name }) => name === 'b')).children, []);
  });
});
