import type { Comment } from '../../../formats/model/layout.js';

/** What one note says about its cell. */
export interface Markers {
  /** For each begin marker, the template's name and then its parameters. Empty if the brackets are missing. */
  begins: string[][];
  end: boolean;
  /** For each `@style`, what stands in its brackets. */
  styles: string[][];
  /** The text after each `#`, to the end of its line. */
  parameters: string[];
}

const MARKER = /@(tbegin|template_begin|style|tend|template_end)\b(?!\.\w)(?:\s*\(((?:[^()]|\([^()]*\))*)\))?/g;
/** The line that Excel starts a note with. LibreOffice keeps it, but saves another author. */
const AUTHOR_LINE = /^[^#@\r\n][^@\r\n]*:[ \t]*[\r\n]/;
const PARAMETER = /(?<![\p{L}\p{N}_/&#])#(?=([\p{L}\p{N}_].*))/gu;
const WORD = /^[\p{L}\p{N}\p{M}_]+/u;

/** Undefined for a note with no marker. */
export function readMarkers({ text, author }: Comment): Markers | undefined {
  const body = author && text.startsWith(`${author}:`) ? text.slice(author.length + 1) : text.replace(AUTHOR_LINE, '');
  const markers: Markers = { begins: [], end: false, styles: [], parameters: [] };
  const rest = body.replace(MARKER, (_, kind: string, list: string | undefined) => {
    const names = list?.split(',').map((name) => name.trim()) ?? [];
    if (kind.endsWith('end')) markers.end = true;
    else (kind === 'style' ? markers.styles : markers.begins).push(names);
    return '\n';
  });
  markers.parameters = Array.from(rest.matchAll(PARAMETER), (match) => match[1]);
  return rest !== body || markers.parameters.length > 0 ? markers : undefined;
}

/** The name that the text after a `#` starts with: the longest declared one, which may have spaces, or else a word. */
export function parameterName(text: string, declared: readonly string[]): string {
  const fitting = declared.filter((name) => text.startsWith(name) && !WORD.test(text.slice(name.length)));
  return fitting.sort((a, b) => b.length - a.length)[0] ?? WORD.exec(text)?.[0] ?? text;
}
