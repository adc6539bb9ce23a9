import { type Alignment, type Border, type Color, type Fill, type Font, rotationToFile } from '../../model/style.js';
import { element, ifTrue, optional, unless } from './markup.js';

export function colorXml(name: string, color: Color | undefined): string {
  return color ? `<${name} rgb="FF${color.rgb}"/>` : '';
}

function valued(name: string, val: string | number | undefined): string {
  return optional(name, { val });
}

/**
 * The children of a `font` (ECMA-376 Part 1, 18.8.22) or, with `rFont`, of a run's `rPr`. In a `change`,
 * what is false is switched off, not left out.
 */
export function fontContent(font: Partial<Font>, nameTag: 'name' | 'rFont', change = false): string {
  const toggle = (name: string, on: boolean | undefined): string =>
    on ? `<${name}/>` : change && on === false ? `<${name} val="0"/>` : '';
  return (
    toggle('b', font.bold) +
    toggle('i', font.italic) +
    toggle('strike', font.strike) +
    toggle('outline', font.outline) +
    toggle('shadow', font.shadow) +
    (font.underline === 'single' ? '<u/>' : valued('u', change ? font.underline : unless(font.underline, 'none'))) +
    valued('vertAlign', unless(font.script, 'baseline')) +
    valued('sz', font.size) +
    colorXml('color', font.color) +
    valued(nameTag, font.name) +
    valued('family', font.family || undefined) +
    valued('charset', font.charset)
  );
}

export function fillXml({ pattern, foreground, background }: Fill): string {
  const colors = pattern === 'none' ? '' : colorXml('fgColor', foreground) + colorXml('bgColor', background);
  return `<fill>${element('patternFill', { patternType: pattern }, colors)}</fill>`;
}

export function borderXml(border: Partial<Border>): string {
  const sides = (['left', 'right', 'top', 'bottom', 'diagonal'] as const).map((name) => {
    const side = border[name];
    if (!side) return '';
    if (side.style === 'none') return `<${name}/>`;
    return element(name, { style: side.style }, colorXml('color', side.color) || '<color auto="1"/>');
  });
  const diagonals = { diagonalUp: ifTrue(border.diagonalUp), diagonalDown: ifTrue(border.diagonalDown) };
  return element('border', diagonals, sides.join(''));
}

export function alignmentXml(alignment: Alignment): string {
  return optional('alignment', {
    horizontal: unless(alignment.horizontal, 'general'),
    vertical: unless(alignment.vertical, 'bottom'),
    textRotation: unless(rotationToFile(alignment.rotation), 0),
    wrapText: ifTrue(alignment.wrap),
    indent: unless(alignment.indent, 0),
    justifyLastLine: ifTrue(alignment.justifyLast),
    shrinkToFit: ifTrue(alignment.shrink),
    readingOrder: unless(alignment.readingOrder, 0),
  });
}
