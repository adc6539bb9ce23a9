import { MAX_COLUMNS, MAX_ROWS } from './limits.js';

/** A cell's position, from 0. */
export interface Position {
  row: number;
  col: number;
}

/** A rectangle of cells, from 0, edges included. */
export interface Range {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

const columnNames: string[] = [];

/** 0 is `A`, 26 is `AA`. */
export function columnName(col: number): string {
  let name = columnNames[col];
  if (name === undefined) {
    name = (col >= 26 ? columnName(Math.floor(col / 26) - 1) : '') + String.fromCharCode(65 + (col % 26));
    if (col < MAX_COLUMNS) columnNames[col] = name;
  }
  return name;
}

/** The inverse of `columnName`, in either letter case. */
export function columnIndex(letters: string): number {
  let number = 0;
  for (let i = 0; i < letters.length; i++) number = number * 26 + (letters.charCodeAt(i) & 31);
  return number - 1;
}

/** (0, 0) is `A1`. */
export function cellName(row: number, col: number): string {
  return columnName(col) + (row + 1);
}

/** `A1:B2`, or `A1` for a single cell. */
export function rangeName({ top, left, bottom, right }: Range): string {
  const first = cellName(top, left);
  return top === bottom && left === right ? first : `${first}:${cellName(bottom, right)}`;
}

/** `$A$1:$B$2`, or `$A:$B` and `$1:$2` for whole columns and rows. */
export function absoluteRangeName({ top, left, bottom, right }: Range): string {
  if (left === 0 && right === MAX_COLUMNS - 1) return `$${top + 1}:$${bottom + 1}`;
  if (top === 0 && bottom === MAX_ROWS - 1) return `$${columnName(left)}:$${columnName(right)}`;
  const first = `$${columnName(left)}$${top + 1}`;
  return top === bottom && left === right ? first : `${first}:$${columnName(right)}$${bottom + 1}`;
}

/** Reads `B3` or `$B$3`. Undefined if it is no cell of the grid. */
export function parseCell(text: string): Position | undefined {
  const match = /^\$?([A-Za-z]{1,3})\$?(\d{1,7})$/.exec(text);
  if (!match) return undefined;
  const row = Number(match[2]) - 1;
  const col = columnIndex(match[1]);
  return row >= 0 && row < MAX_ROWS && col < MAX_COLUMNS ? { row, col } : undefined;
}

/** The range with these two opposite corners. */
export function spanning(a: Position, b: Position): Range {
  return {
    top: Math.min(a.row, b.row),
    left: Math.min(a.col, b.col),
    bottom: Math.max(a.row, b.row),
    right: Math.max(a.col, b.col),
  };
}

/** Reads `A1`, `A1:B2`, `A:B` or `1:2`, with or without `$`. Undefined if it is none of them. */
export function parseRange(text: string): Range | undefined {
  let [from, to = from, extra] = text.trim().split(':');
  if (extra !== undefined) return undefined;
  if (/^\$?[A-Za-z]+:\$?[A-Za-z]+$/.test(text)) [from, to] = [`${from}1`, `${to}${MAX_ROWS}`];
  else if (/^\$?\d+:\$?\d+$/.test(text)) [from, to] = [`A${from}`, `XFD${to}`];
  const [a, b] = [parseCell(from), parseCell(to)];
  return a && b && spanning(a, b);
}

export function contains(range: Range, row: number, col: number): boolean {
  return row >= range.top && row <= range.bottom && col >= range.left && col <= range.right;
}

/** The cells two ranges share, if any. */
export function intersection(a: Range, b: Range): Range | undefined {
  const [top, bottom] = [Math.max(a.top, b.top), Math.min(a.bottom, b.bottom)];
  const [left, right] = [Math.max(a.left, b.left), Math.min(a.right, b.right)];
  return top <= bottom && left <= right ? { top, left, bottom, right } : undefined;
}

/** The rectangle around two others. */
export function around(a: Range, b: Range): Range {
  return {
    top: Math.min(a.top, b.top),
    left: Math.min(a.left, b.left),
    bottom: Math.max(a.bottom, b.bottom),
    right: Math.max(a.right, b.right),
  };
}

export function moveRange({ top, left, bottom, right }: Range, rows: number, cols: number): Range {
  return { top: top + rows, left: left + cols, bottom: bottom + rows, right: right + cols };
}

/** A sheet name as a formula spells it before `!`. */
export function quoteSheetName(name: string): string {
  const plain = /^[A-Za-z_][A-Za-z0-9_.]*$/.test(name) && !/^([A-Z]{1,3}\d+|R\d*(C\d*)?|C\d*|TRUE|FALSE)$/i.test(name);
  return plain ? name : `'${name.replaceAll("'", "''")}'`;
}
