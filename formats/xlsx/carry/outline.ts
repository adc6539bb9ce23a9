import type { Limits } from '../../model/limits.js';
import type { Window } from '../../xml/bytes.js';
import { toUtf8 } from '../../xml/decode.js';
import { type ItemScanner, SplitParser } from '../../xml/split-parser.js';
import { TreeBuilder, type XmlElement } from '../../xml/tree.js';

/** Passes over whole rows unread. A comment or CDATA section could hide a false end tag, so sax gets those. */
function rowSkipper(prefix: string): ItemScanner {
  const rowEnd = `</${prefix}row>`;
  return {
    scan({ bytes }: Window, from: number): number {
      let span = bytes.subarray(from);
      for (const stop of ['\0', '<!', `</${prefix}sheetData`]) {
        const at = span.indexOf(stop);
        if (at >= 0) span = span.subarray(0, at);
      }
      const last = span.lastIndexOf(rowEnd);
      return last < 0 ? from : from + last + rowEnd.length;
    },
  };
}

/** A worksheet part without its rows and merged ranges, which are written from records. */
export async function readOutline(chunks: AsyncIterable<Buffer>, limits: Limits, part: string): Promise<XmlElement> {
  const handler = new TreeBuilder((_, [, list]) => list?.name === 'sheetData' || list?.name === 'mergeCells');
  const parser = new SplitParser({
    part,
    limits,
    list: 'sheetData',
    item: 'row',
    depth: 2,
    handler,
    scanner: rowSkipper,
  });
  for await (const chunk of toUtf8(chunks)) parser.write(chunk);
  parser.end();
  return handler.root as XmlElement;
}
