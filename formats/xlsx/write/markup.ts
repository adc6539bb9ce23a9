export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const MAIN_NAMESPACE = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
export const RELATIONSHIPS_NAMESPACE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** `undefined` leaves an attribute out, and booleans are written as 1 and 0. */
export type AttributeValues = Record<string, string | number | boolean | undefined>;

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
  '\n': '&#10;',
  '\t': '&#9;',
};
const FORBIDDEN = '[\\0-\\x08\\x0b\\x0c\\x0e-\\x1f\\ufffe\\uffff\\p{Surrogate}]';
/** What XML forbids, and an underscore that would otherwise start an escape (ECMA-376 Part 1, 22.9.2.19). */
const NEEDS_ESCAPE = `${FORBIDDEN}|_(?=x[0-9A-Fa-f]{4}(?:_|${FORBIDDEN}))`;
const IN_TEXT = new RegExp(`[&<>\\r]|${NEEDS_ESCAPE}`, 'gu');
const IN_ATTRIBUTE = new RegExp(`[&<>"\\r\\n\\t]|${NEEDS_ESCAPE}`, 'gu');

function escaped(char: string): string {
  return ENTITIES[char] ?? `_x${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
}

export function escapeText(text: string): string {
  return text.replace(IN_TEXT, escaped);
}

/** For text that came from XML and still has its `_xHHHH_` escapes. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"\r\n\t]/g, escaped);
}

/** Each attribute with a space before it. */
export function attributes(values: AttributeValues): string {
  let xml = '';
  for (const name in values) {
    const value = values[name];
    if (value === undefined) continue;
    xml += ` ${name}="${typeof value === 'string' ? value.replace(IN_ATTRIBUTE, escaped) : Number(value)}"`;
  }
  return xml;
}

/** An element around content that is XML already. */
export function element(name: string, values: AttributeValues = {}, content = ''): string {
  return content === '' ? `<${name}${attributes(values)}/>` : `<${name}${attributes(values)}>${content}</${name}>`;
}

/** An element, or nothing if it would be empty. */
export function optional(name: string, values: AttributeValues, content = ''): string {
  return content === '' && attributes(values) === '' ? '' : element(name, values, content);
}

/** An element around text, or nothing without any. */
export function textElement(name: string, text: string | undefined): string {
  return text === undefined || text === '' ? '' : `<${name}>${escapeText(text)}</${name}>`;
}

/** A `t` element, which keeps white space only when told to. */
export function stringElement(text: string): string {
  return `<t${/^\s|\s$|[\n\t]/.test(text) ? ' xml:space="preserve"' : ''}>${escapeText(text)}</t>`;
}

/** A list element, or nothing without items, since Excel repairs an empty one. */
export function* list(name: string, values: AttributeValues, items: Iterable<string>): Generator<string> {
  let empty = true;
  for (const item of items) {
    if (empty) yield `<${name}${attributes(values)}>`;
    empty = false;
    yield item;
  }
  if (!empty) yield `</${name}>`;
}

/** For an attribute that is false by default. */
export function ifTrue(value: boolean | undefined): true | undefined {
  return value ? true : undefined;
}

/** For an attribute that is true by default. */
export function ifFalse(value: boolean): false | undefined {
  return value ? undefined : false;
}

/** For an attribute with any other default. */
export function unless<T>(value: T, fallback: T): T | undefined {
  return value === fallback ? undefined : value;
}
