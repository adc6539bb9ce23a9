import type { Color } from '../model/style.js';
import { type Attributes, localName } from '../xml/parser.js';
import { child, numeric, type XmlElement } from '../xml/tree.js';

/** What messages call the document. */
export const PART = 'the workbook';

/** Attributes without their prefixes, which writers choose freely. */
export function plain(attributes: Attributes | undefined): Attributes {
  const result: Attributes = {};
  for (const key in attributes) if (!key.startsWith('xmlns')) result[localName(key)] = attributes[key];
  return result;
}

/** The attributes of the element down a path; none if there is no such element. */
export function attributesOf(element: XmlElement | undefined, ...path: string[]): Attributes {
  return plain(child(element, ...path)?.attributes);
}

export function has(element: XmlElement | undefined, ...path: string[]): boolean {
  return child(element, ...path) !== undefined;
}

export function textOf(element: XmlElement | undefined, ...path: string[]): string | undefined {
  return child(element, ...path)?.text.trim();
}

/** The whole number, 0 or more, in the element down a path. */
export function countOf(element: XmlElement | undefined, ...path: string[]): number | undefined {
  const number = numeric(textOf(element, ...path));
  return number !== undefined && number >= 0 ? Math.round(number) : undefined;
}

/** The member of a list that a file spells with a capital: `CenterAcrossSelection` aside, names match xlsx's. */
export function oneOf<Name extends string>(names: readonly Name[], spelled: string | undefined): Name | undefined {
  return names.find((name) => name.toLowerCase() === spelled?.toLowerCase());
}

const COLOR_NAMES = new Map(
  `black 000000,white FFFFFF,red FF0000,lime 00FF00,blue 0000FF,yellow FFFF00,fuchsia FF00FF,aqua 00FFFF,maroon 800000,
  green 008000,navy 000080,olive 808000,purple 800080,teal 008080,silver C0C0C0,gray 808080`
    .split(',')
    .map((entry) => entry.trim().split(' ') as [string, string]),
);

/** `#RRGGBB` or one of HTML's sixteen names. Anything else is automatic. */
export function colorOf(spelled: string | undefined): Color | undefined {
  const rgb = /^#?([\da-f]{6})$/i.exec(spelled ?? '')?.[1] ?? COLOR_NAMES.get(spelled?.toLowerCase() ?? '');
  return rgb === undefined ? undefined : { rgb: rgb.toUpperCase() };
}
