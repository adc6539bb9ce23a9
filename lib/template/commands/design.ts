import {
  cellName,
  contains,
  intersection,
  type Position,
  type Range,
  rangeName,
} from '../../../formats/model/address.js';
import { quote, quoteAll, SheetError, type Warn } from '../../../formats/model/errors.js';
import type { SheetLayout } from '../../../formats/model/layout.js';
import type { Row } from '../../../formats/model/row.js';
import type { SheetSource } from '../../../formats/model/source.js';
import { type Markers, parameterName, readMarkers } from './markers.js';
import { trace } from './trace.js';

/** A rectangle between a begin and an end marker. */
export interface Area {
  name: string;
  range: Range;
  /** By position. One that only `#3` mentions is called `3`. */
  parameters: string[];
  /** How many parameters the begin marker names. */
  declared: number;
  /** The position of each parameter cell's value, by the cell's name. */
  slots: Map<string, number>;
}

/** A cell that `@style` names. */
export interface NamedCell extends Position {
  takesValue: boolean;
}

/** What the designer marked on one sheet, with the cells that it covers. */
export interface SheetDesign {
  name: string;
  areas: Map<string, Area>;
  styles: Map<string, NamedCell>;
  /** The column that becomes column A. */
  origin: number;
  rows: Map<number, Row>;
  layout: SheetLayout;
  /** What output sheets lack, as plural nouns for a warning. */
  lost: string[];
}

/** Templates are held in memory, unlike data. */
const MAX_TEMPLATE_CELLS = 1_000_000;
const MAX_POSITION = 100_000;

interface Note extends Position, Markers {}

function mistake(reason: string, { row, col }: Position): SheetError {
  return new SheetError('INVALID_TEMPLATE', reason, { cell: cellName(row, col) });
}

function checkName(name: string | undefined, marker: string, note: Note): string {
  if (name && !name.startsWith('#')) return name;
  throw mistake(`${marker} needs a name in brackets, as in ${marker}(item)`, note);
}

function openArea(note: Note, areas: ReadonlyMap<string, Area>): Area {
  const [given, ...listed] = note.begins[0];
  const name = checkName(given, '@tbegin', note);
  const other = areas.get(name);
  if (other)
    throw mistake(`the template name ${quote(name)} is used twice; the first is ${rangeName(other.range)}`, note);
  const parameters = listed.slice(0, listed.findLastIndex(Boolean) + 1);
  if (parameters.includes('')) throw mistake(`the template ${quote(name)} lists a parameter without a name`, note);
  const repeated = parameters.find((parameter, i) => parameters.indexOf(parameter) < i);
  if (repeated) throw mistake(`the template ${quote(name)} declares the parameter ${quote(repeated)} twice`, note);
  const range = { top: note.row, left: note.col, bottom: note.row, right: note.col };
  return { name, range, parameters, declared: parameters.length, slots: new Map() };
}

function closeArea({ name, range }: Area, note: Note, { merges }: SheetLayout): void {
  if (note.col < range.left) throw mistake(`the end of the template ${quote(name)} lies left of its beginning`, note);
  const merged = [...merges].find((merge) => contains(merge, note.row, note.col));
  range.bottom = merged?.bottom ?? note.row;
  range.right = merged?.right ?? note.col;
  if ((range.bottom - range.top + 1) * (range.right - range.left + 1) > MAX_TEMPLATE_CELLS) {
    throw mistake(`the template ${quote(name)} has over ${MAX_TEMPLATE_CELLS} cells; move its end marker`, note);
  }
}

/** Pairs begin and end markers in reading order, with one template open at a time. */
function findAreas(
  notes: readonly Note[],
  layout: SheetLayout,
  warn: (reason: string, at: Note) => void,
): Map<string, Area> {
  const areas = new Map<string, Area>();
  let open: Area | undefined;
  for (const note of notes) {
    if (note.begins.length > 1) throw mistake('two templates begin in this cell, and templates cannot overlap', note);
    if (note.begins.length === 1) {
      if (open) {
        const start = cellName(open.range.top, open.range.left);
        const reason = `a template begins here, but ${quote(open.name)} from ${start} has no end marker before it`;
        throw mistake(`${reason}; add @tend to its last cell, as templates cannot overlap`, note);
      }
      open = openArea(note, areas);
    }
    if (!note.end) continue;
    if (!open) {
      warn('@tend is ignored, since no template has begun', note);
      continue;
    }
    closeArea(open, note, layout);
    const { name, range } = open;
    const crossed = [...areas.values()].find((other) => intersection(other.range, range));
    if (crossed) throw mistake(`the templates ${quote(crossed.name)} and ${quote(name)} overlap`, note);
    areas.set(name, open);
    open = undefined;
  }
  if (!open) return areas;
  const reason = `the template ${quote(open.name)} has no end marker; add @tend to the note of its bottom-right cell`;
  throw mistake(reason, { row: open.range.top, col: open.range.left });
}

function addSlot(area: Area, note: Note): void {
  const declared = area.parameters.slice(0, area.declared);
  const names = new Set(note.parameters.map((text) => parameterName(text, declared)));
  if (names.size > 1) throw mistake(`a cell takes one parameter, and this one has ${quoteAll(names)}`, note);
  const [name] = names;
  let position = declared.indexOf(name);
  if (position < 0 && /^\d+$/.test(name) && Number(name) <= MAX_POSITION) position = Number(name) - 1;
  if (position < 0) {
    const reason = `the template ${quote(area.name)} does not declare the parameter ${quote(name)}`;
    throw mistake(`${reason}; add it to the begin marker, which has ${quoteAll(declared)}`, note);
  }
  while (area.parameters.length <= position) area.parameters.push(String(area.parameters.length + 1));
  area.slots.set(cellName(note.row, note.col), position);
}

function findStyles(notes: readonly Note[]): Map<string, NamedCell> {
  const styles = new Map<string, NamedCell>();
  for (const note of notes) {
    for (const [given, flag = 'false', extra] of note.styles) {
      const name = checkName(given, '@style', note);
      if (extra !== undefined || !/^(true|false)$/i.test(flag)) {
        throw mistake(`after its name, @style takes only true or false, as in @style(${name},true)`, note);
      }
      const other = styles.get(name);
      if (other) {
        throw mistake(
          `the style name ${quote(name)} is used twice; the first is ${cellName(other.row, other.col)}`,
          note,
        );
      }
      styles.set(name, { row: note.row, col: note.col, takesValue: flag.toLowerCase() === 'true' });
    }
  }
  return styles;
}

async function markedRows(sheet: SheetSource, ranges: readonly Range[]): Promise<Map<number, Row>> {
  const rows = new Map<number, Row>();
  const last = ranges.reduce((lowest, { bottom }) => Math.max(lowest, bottom), 0);
  for await (const batch of sheet.batches({ formulas: true, richText: true })) {
    for (const row of batch) {
      if (row.index > last) return rows;
      if (ranges.some(({ top, bottom }) => row.index >= top && row.index <= bottom)) rows.set(row.index, row);
    }
  }
  return rows;
}

/** Reads a sheet's markers, and throws for a mistake in them. Undefined if it has no template or style. */
export async function readDesign(sheet: SheetSource, warn: Warn): Promise<SheetDesign | undefined> {
  const layout = await sheet.layout();
  const notes = layout.comments
    .flatMap((comment): Note[] => {
      const markers = readMarkers(comment);
      return markers ? [{ ...markers, row: comment.row, col: comment.col }] : [];
    })
    .sort((a, b) => a.row - b.row || a.col - b.col);
  const ignore = (reason: string, { row, col }: Position): void =>
    warn('MARKER_IGNORED', reason, { sheet: sheet.name, cell: cellName(row, col) });
  const areas = findAreas(notes, layout, ignore);
  const styles = findStyles(notes);
  if (areas.size + styles.size === 0) return undefined;

  const areaAt = ({ row, col }: Position): Area | undefined =>
    [...areas.values()].find(({ range }) => contains(range, row, col));
  for (const note of notes.filter(({ parameters }) => parameters.length > 0)) {
    const area = areaAt(note);
    if (area) addSlot(area, note);
    else ignore(`#${parameterName(note.parameters[0], [])} is ignored, since its cell is in no template`, note);
  }
  for (const { name, range, parameters } of areas.values()) {
    trace('sheet %j: template %j at %s takes %j', sheet.name, name, rangeName(range), parameters);
  }
  for (const [name, { row, col }] of styles) trace('sheet %j: style %j at %s', sheet.name, name, cellName(row, col));

  const ranges = [...areas.values()].map(({ range }) => range);
  const origin = ranges.reduce((leftmost, { left }) => Math.min(leftmost, left), ranges[0]?.left ?? 0);
  for (const { row, col } of styles.values()) ranges.push({ top: row, left: col, bottom: row, right: col });
  const hasPlainNotes = layout.comments.some((comment) => !readMarkers(comment) && areaAt(comment));
  const lost = hasPlainNotes ? [...layout.unmodelled, 'notes'] : layout.unmodelled;
  return { name: sheet.name, areas, styles, origin, rows: await markedRows(sheet, ranges), layout, lost };
}
