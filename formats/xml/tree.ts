import { DEFAULT_LIMITS, type Limits, overLimit } from '../model/limits.js';
import { toUtf8 } from './decode.js';
import { type Attributes, localName, type XmlHandler, XmlParser } from './parser.js';

/** An element held whole, for parts and fragments that are small. */
export interface XmlElement {
  /** Without its prefix. */
  name: string;
  qualified: string;
  attributes: Attributes;
  children: XmlElement[];
  /** The text directly inside it, joined. */
  text: string;
}

/**
 * Builds elements from parser events. `take` sees each finished element with its ancestors, and returns
 * true to keep it out of the tree, so that a long list need not be held.
 */
export class TreeBuilder implements XmlHandler {
  root: XmlElement | undefined;
  readonly #open: XmlElement[] = [];
  readonly #take: Take | undefined;
  readonly #limits: Limits;
  /** How many elements the tree holds, and how many it held before each open one. */
  #held = 0;
  readonly #heldBefore: number[] = [];

  constructor(take?: Take, limits: Limits = DEFAULT_LIMITS) {
    this.#take = take;
    this.#limits = limits;
  }

  open(name: string, attributes: Attributes, qualified: string): void {
    this.#heldBefore.push(this.#held);
    if (++this.#held > this.#limits.xml_elements) {
      throw overLimit(this.#limits, 'xml_elements', `the number of elements in <${this.root?.name}>`);
    }
    const element = { name, qualified, attributes, children: [], text: '' };
    this.root ??= element;
    this.#open.push(element);
  }

  text(text: string): void {
    const element = this.#open.at(-1);
    if (element && (element.children.length === 0 || text.trim() !== '')) element.text += text;
  }

  close(): void {
    const element = this.#open.pop() as XmlElement;
    const parent = this.#open.at(-1);
    const heldBefore = this.#heldBefore.pop() as number;
    if (this.#take?.(element, this.#open)) {
      this.#held = heldBefore;
      // A list's own text means nothing, and would grow with the list.
      if (parent) parent.text = '';
    } else parent?.children.push(element);
  }
}

export type Take = (element: XmlElement, ancestors: readonly XmlElement[]) => boolean;

/** Parses a whole document in any encoding. */
export async function parseTree(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  limits: Limits,
  part: string,
  take?: Take,
): Promise<XmlElement> {
  const builder = new TreeBuilder(take, limits);
  const parser = new XmlParser(builder, limits, part);
  for await (const chunk of toUtf8(chunks)) parser.write(chunk);
  parser.end();
  return builder.root as XmlElement;
}

/** The first element down a path of names. */
export function child(element: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((parent, name) => parent?.children.find((item) => item.name === name), element);
}

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((item) => item.name === name) ?? [];
}

/** Every element of that name below this one, in document order. */
export function descendants(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.flatMap((item) => (item.name === name ? [item] : descendants(item, name))) ?? [];
}

/** An attribute under any prefix, such as `r:id` or `ss:Index`. */
export function prefixedAttribute(attributes: Attributes | undefined, name: string): string | undefined {
  for (const key in attributes)
    if (key !== name && localName(key) === name && !key.startsWith('xmlns:')) return attributes[key];
  return undefined;
}

/** An `xsd:boolean`. */
export function flag(value: string | undefined, fallback = false): boolean {
  return value === undefined ? fallback : /^\s*(1|true|on)\s*$/i.test(value);
}

/** A finite number, or undefined. */
export function numeric(value: string | undefined): number | undefined {
  const number = value === undefined || value.trim() === '' ? Number.NaN : Number(value);
  return Number.isFinite(number) ? number : undefined;
}
