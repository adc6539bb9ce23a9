// The writer spells transitional Office Open XML, and a package cannot mix that with strict. The two differ in their
// namespaces, and in how drawings spell percentages.

const STRICT_URI = /http:\/\/purl\.oclc\.org\/ooxml\/(\w+)\/([\w/]+)/g;

export function mentionsStrict(text: string | Buffer): boolean {
  return text.includes('http://purl.oclc.org/ooxml/');
}

/** Drawings count in thousandths of a percent, and charts in whole ones. Excel always gives them these prefixes. */
function withoutPercentSigns(xml: string): string {
  return xml
    .replace(/<a:[^<>]*%[^<>]*>/g, (tag) =>
      tag.replace(/="(-?[\d.]+)%"/g, (_, share) => `="${Math.round(share * 1000)}"`),
    )
    .replace(/(<c:\w+ val="-?\d+)%"/g, '$1"');
}

export function transitional(text: string): string {
  return text.replace(STRICT_URI, (_, family: string, rest: string) => {
    const path = rest.replace(/(extended|custom)Properties$/, '$1-properties');
    return `http://schemas.openxmlformats.org/${path.endsWith('/thumbnail') ? 'package' : family}/2006/${path}`;
  });
}

export async function* transitionalChunks(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest = '';
  for await (const chunk of chunks) {
    const text = chunk.toString('latin1');
    // No URI spans the end of a tag.
    const end = text.lastIndexOf('>') + 1;
    if (end > 0) yield Buffer.from(withoutPercentSigns(transitional(rest + text.slice(0, end))), 'latin1');
    rest = end > 0 ? text.slice(end) : rest + text;
  }
  yield Buffer.from(rest, 'latin1');
}
