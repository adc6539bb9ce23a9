import assert from 'node:assert/strict';
import fc from 'fast-check';
import { resolveLimits } from '../../../formats/model/limits.js';
import { XmlParser } from '../../../formats/xml/parser.js';
import { FragmentParser } from '../../../formats/xml2003/fragment.js';

/** The events of a parse as one string, or the code of its error. */
function trace(parse: (handler) => void): string {
  const log: string[] = [];
  try {
    parse({
      open: (name, attributes) => log.push(`(${name}${JSON.stringify(attributes)}`),
      close: (name) => log.push(`${name})`),
      text: (text) => log.push(text),
    });
    return log.join('');
  } catch (error) {
    return error.code ?? error.stack;
  }
}

describe('the table parser', () => {
  it('agrees with sax on any fragment, wherever the chunks fall', () => {
    const text = fc.constantFrom(
      'a',
      'é😀',
      '\r\n',
      '\r',
      ' ',
      '>',
      '&lt;',
      '&#13;',
      '&#xe9;',
      '<!-- <a> -->',
      '<![CDATA[<]]>',
      '<?a b?>',
    );
    const attributes = fc.constantFrom(
      '',
      ' a="1"',
      ' ss:a="&quot;"\n b=""',
      " a='1'",
      ' a=">"',
      ' a = "1" ',
      ' a="1" a="2"',
    );
    const { content } = fc.letrec<{ content: string; element: string }>((tie) => ({
      content: fc
        .array(fc.oneof({ maxDepth: 3 }, text, tie('element')), { maxLength: 5 })
        .map((items) => items.join('')),
      element: fc
        .tuple(fc.constantFrom('Row', 'ss:Cell'), attributes, tie('content'))
        .map(([name, given, inner]) => (inner ? `<${name}${given}>${inner}</${name}>` : `<${name}${given}/>`)),
    }));
    const fault = fc.constantFrom('', '', '', '', '&nope;', '<Row>', '</Row>', '<a b>');
    const property = fc.property(content, fault, content, fc.integer({ min: 1, max: 80 }), (head, flaw, tail, size) => {
      const bytes = Buffer.from(head + flaw + tail);
      const ours = trace((handler) => {
        const parser = new FragmentParser(handler, resolveLimits());
        handler.open('Table', {});
        for (let at = 0; at < bytes.length; at += size) parser.write(bytes.subarray(at, at + size));
        parser.end();
        handler.close('Table');
      });
      const reference = trace((handler) => {
        const parser = new XmlParser(handler, resolveLimits(), 'it');
        parser.write(Buffer.from(`<Table>${bytes}</Table>`));
        parser.end();
      });
      assert.equal(ours, reference);
    });
    fc.assert(property, { seed: 11, numRuns: 1500 });
  });
});
