import { DEFAULT_LIMITS } from '../../model/limits.js';
import { XmlParser } from '../../xml/parser.js';
import { child, childrenNamed, TreeBuilder, type XmlElement } from '../../xml/tree.js';
import type { Content } from '../../zip/writer.js';
import { DECLARATION, escapeXml, MAIN_NAMESPACE, RELATIONSHIPS_NAMESPACE } from '../write/markup.js';

// Changing a template's XML as a tree, which leaves alone whatever is not understood.

/** Stands in a tree for XML that is spelled already, and may be too long to hold. */
interface Spelled extends XmlElement {
  content: Iterable<Content>;
}

function blank(name: string): XmlElement {
  return { name, qualified: name, attributes: {}, children: [], text: '' };
}

export function spelled(name: string, content: Iterable<Content> | string): Spelled {
  return { ...blank(name), content: typeof content === 'string' ? [content] : content };
}

/** Parses XML of our own making. */
export function parseMarkup(xml: string): XmlElement {
  const builder = new TreeBuilder();
  const parser = new XmlParser(builder, DEFAULT_LIMITS, 'new markup');
  parser.write(Buffer.from(xml));
  parser.end();
  return builder.root as XmlElement;
}

function textXml(text: string): string {
  return text.replace(/[&<>\r]/g, escapeXml);
}

function* elementXml(element: XmlElement | Spelled): Generator<Content> {
  if ('content' in element) return yield* element.content;
  const { qualified, attributes, children, text } = element;
  let tag = `<${qualified}`;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) tag += ` ${name}="${escapeXml(value)}"`;
  }
  if (children.length === 0) return yield text === '' ? `${tag}/>` : `${tag}>${textXml(text)}</${qualified}>`;
  yield `${tag}>${textXml(text.trim())}`;
  for (const item of children) yield* elementXml(item);
  yield `</${qualified}>`;
}

export function* documentXml(root: XmlElement): Generator<Content> {
  yield DECLARATION;
  yield* elementXml(root);
}

/** Lets the writer's markup, which has no prefix but `r`, stand under a root that has other habits. */
export function declareNamespaces({ attributes }: XmlElement): void {
  attributes.xmlns ??= MAIN_NAMESPACE;
  attributes['xmlns:r'] ??= RELATIONSHIPS_NAMESPACE;
}

/** An element and all below it. */
export function* everyElement(root: XmlElement): Generator<XmlElement> {
  yield root;
  for (const item of root.children) yield* everyElement(item);
}

/** The highest whole number in an attribute of these elements, or 0. */
export function highest(elements: Iterable<XmlElement>, attribute: string): number {
  let most = 0;
  for (const { attributes } of elements) most = Math.max(most, Number.parseInt(attributes[attribute] ?? '', 10) || 0);
  return most;
}

export function removeChildren(parent: XmlElement | undefined, unwanted: (item: XmlElement) => boolean): void {
  if (parent) parent.children = parent.children.filter((item) => !unwanted(item));
}

/** Adds a child where the schema's `order` wants it, after any of its own name. */
export function insert(parent: XmlElement, item: XmlElement, order: readonly string[]): XmlElement {
  const rankOf = (element: XmlElement): number =>
    order.indexOf(element.name === 'AlternateContent' ? element.children[0]?.children[0]?.name : element.name);
  const rank = rankOf(item);
  const next = parent.children.findIndex((other) => rankOf(other) > rank);
  parent.children.splice(next < 0 ? parent.children.length : next, 0, item);
  return item;
}

/** Puts `items` in place of all the children called `name`. */
export function replace(parent: XmlElement, name: string, items: XmlElement[], order: readonly string[]): void {
  removeChildren(parent, (item) => item.name === name);
  for (const item of items) insert(parent, item, order);
}

/** The child of that name, which is added if it is missing. */
export function ensure(parent: XmlElement, name: string, order: readonly string[]): XmlElement {
  return child(parent, name) ?? insert(parent, blank(name), order);
}

/** Adds items to a list element, and keeps its `count` true. */
export function extendList(parent: XmlElement, name: string, items: readonly string[], order: readonly string[]): void {
  if (items.length === 0) return;
  const list = ensure(parent, name, order);
  if (list.attributes.count !== undefined) list.attributes.count = String(list.children.length + items.length);
  list.children.push(spelled('', items));
}

/**
 * Makes the same changes to a template's element that turn `before` into `after`, which are the writer's spellings
 * of it. Changed children named in `merged` are treated alike, and others are replaced. True if anything differs.
 */
export function applyChanges(
  target: XmlElement,
  before: XmlElement | undefined,
  after: XmlElement | undefined,
  order: readonly string[],
  merged: ReadonlySet<string> = new Set(),
): boolean {
  let changed = false;
  for (const name of Object.keys({ ...before?.attributes, ...after?.attributes })) {
    if (before?.attributes[name] === after?.attributes[name]) continue;
    target.attributes[name] = after?.attributes[name];
    changed = true;
  }
  for (const name of new Set([before, after].flatMap((side) => side?.children ?? []).map((item) => item.name))) {
    const [old, now] = [childrenNamed(before, name), childrenNamed(after, name)];
    if (JSON.stringify(old) === JSON.stringify(now)) continue;
    const own = merged.has(name) ? child(target, name) : undefined;
    if (own) applyChanges(own, old[0], now[0], order, merged);
    else replace(target, name, now, order);
    changed = true;
  }
  return changed;
}
