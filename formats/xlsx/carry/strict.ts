// The writer spells transitional Office Open XML, and a package cannot mix that with strict. Whatever is strict is
// valid as transitional once its namespaces are swapped (ECMA-376 Part 4, 9.1).

const STRICT_URI = /http:\/\/purl\.oclc\.org\/ooxml\/(\w+)\/([\w/]+)/g;

export function isStrict(uri: string): boolean {
  return uri.startsWith('http://purl.oclc.org/ooxml/');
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
    if (end > 0) yield Buffer.from(transitional(rest + text.slice(0, end)), 'latin1');
    rest = end > 0 ? text.slice(end) : rest + text;
  }
  yield Buffer.from(rest, 'latin1');
}
