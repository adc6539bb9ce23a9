import { cellName, columnName, intersection, type Position } from '../model/address.js';
import { checkSignal, quote, type Warn } from '../model/errors.js';
import type { Hyperlink } from '../model/layout.js';
import { once } from '../model/once.js';
import { RangeIndex } from '../model/range-index.js';
import type { Row } from '../model/row.js';
import { Block, type CellText, GRID_COLOR, GRID_PEN } from './block.js';
import { BLACK, type Box, Canvas, grow, overlaps } from './canvas.js';
import type { Link, PaintedPage, PdfFile } from './document.js';
import type { Grid } from './grid.js';
import { type Fields, paintHeader, parseHeader } from './header.js';
import { heightOf, lineOf, paintLine } from './lines.js';
import { type Band, type Page, type Pagination, rangeOf, type Strip } from './pagination.js';
import type { Survey } from './survey.js';

/** A sheet that has been measured and cut into pages. */
export interface SheetPlan {
  grid: Grid;
  survey: Survey;
  pagination: Pagination;
  /** The position of its first page in the document, and the number printed on it. */
  firstIndex: number;
  firstNumber: number;
  /** Names the sheet. */
  warn: Warn;
}

/** What the sheets of one document share. */
export interface Printing {
  file: PdfFile;
  fields: Omit<Fields, 'page' | 'sheet'>;
  targets: ReadonlyMap<Hyperlink, Link['to']>;
  signal: AbortSignal | undefined;
}

/** Finds the position in the document of the page that shows a cell, or else of the sheet's first. */
export function pageFinder({ pagination, firstIndex }: SheetPlan): (cell: Position) => number {
  const pages = pagination.areas.flat();
  const ranges = once(() => new RangeIndex(pages.map(rangeOf)));
  return ({ row, col }) => firstIndex + (pages[ranges().indexAt(row, col)]?.index ?? 0);
}

function bandsOf({ titles, band }: Strip): Band[] {
  return titles ? [titles, band] : [band];
}

/** Paints a sheet's pages in one pass over its rows for each print area, holding one page's worth at a time. */
export class SheetPrinter {
  readonly #plan: SheetPlan;
  readonly #printing: Printing;
  readonly #links: RangeIndex;
  #warnedOfGlyphs = false;
  #warnedOfHashes = false;

  constructor(plan: SheetPlan, printing: Printing) {
    this.#plan = plan;
    this.#printing = printing;
    this.#links = new RangeIndex(plan.grid.layout.hyperlinks.map(({ range }) => range));
  }

  async *pages(): AsyncGenerator<PaintedPage> {
    for (const pages of this.#plan.pagination.areas) if (pages.length > 0) yield* this.#area(pages);
  }

  async *#area(pages: readonly Page[]): AsyncGenerator<PaintedPage> {
    const { grid, survey } = this.#plan;
    const titles = new Map(survey.titleRows.map((row) => [row.index, row]));
    const held = new Map<number, Row>();
    const lastUse = (index: number): number =>
      grid.merges.rangesInRow(index).reduce((last, { top, bottom }) => Math.max(last, top === index ? bottom : -1), -1);
    let next = 0;
    for await (const rows of grid.source.batches(grid.readOptions)) {
      checkSignal(this.#printing.signal);
      for (const row of rows) {
        if (row.index > pages[next].rows.band[1]) {
          while (row.index > pages[next].rows.band[1]) {
            yield this.#paint(pages[next], held, titles);
            if (++next === pages.length) return;
          }
          const [top] = pages[next].rows.band;
          for (const index of held.keys()) if (lastUse(index) < top) held.delete(index);
        }
        const [top] = pages[next].rows.band;
        if ((row.index >= top && grid.rows.size(row.index) > 0) || lastUse(row.index) >= top) held.set(row.index, row);
      }
    }
    for (const page of pages.slice(next)) yield this.#paint(page, held, titles);
  }

  #paint(page: Page, held: ReadonlyMap<number, Row>, titles: ReadonlyMap<number, Row>): PaintedPage {
    const { grid, survey, pagination, firstIndex } = this.#plan;
    const { paper, scale, headings } = pagination;
    const { body } = paper;
    const { page: setup, view } = grid.layout;
    const blocks = bandsOf(page.rows).map((rows) =>
      bandsOf(page.cols).map(
        (cols) => new Block(grid, survey.extent, rows, cols, rows === page.rows.band ? held : titles),
      ),
    );
    const width = blocks[0].reduce((sum, { box }) => sum + box.width, headings.width) * scale;
    const height = blocks.reduce((sum, [{ box }]) => sum + box.height, headings.height) * scale;
    const left = body.x + (setup.centerHorizontally ? Math.max(0, body.width - width) / 2 : 0);
    const top = body.y + (setup.centerVertically ? Math.max(0, body.height - height) / 2 : 0);

    const canvas = new Canvas();
    const links: Link[] = [];
    this.#paintHeader(canvas, page, 'header');
    let y = headings.height;
    for (const [down, blocksAcross] of blocks.entries()) {
      let x = headings.width;
      for (const [across, block] of blocksAcross.entries()) {
        const corner = { x: left + x * scale, y: top + y * scale };
        canvas.isolated(() => {
          canvas.clip(grow(body, 2 * scale));
          if (view.rightToLeft) canvas.mirror(body);
          canvas.transform(scale, 0, 0, scale, corner.x, corner.y);
          if (setup.headings) this.#paintHeadings(canvas, block, down === 0, across === 0);
          this.#checkTexts(block.paint(canvas));
          this.#paintPictures(canvas, block);
        });
        for (const { box, to } of this.#linksIn(block)) {
          const [start, length] = [corner.x + box.x * scale, box.width * scale];
          const linkX = view.rightToLeft ? 2 * body.x + body.width - start - length : start;
          links.push({ to, box: { x: linkX, y: corner.y + box.y * scale, width: length, height: box.height * scale } });
        }
        x += block.box.width;
      }
      y += blocksAcross[0].box.height;
    }
    this.#paintHeader(canvas, page, 'footer');
    return { index: firstIndex + page.index, width: paper.width, height: paper.height, canvas, links };
  }

  #paintHeader(canvas: Canvas, { index }: Page, edge: 'header' | 'footer'): void {
    const { grid, pagination, firstNumber } = this.#plan;
    const { page } = grid.layout;
    const number = firstNumber + index;
    const text = ((index === 0 && page.firstPage) || (number % 2 === 0 && page.evenPages) || page)[edge];
    if (!text) return;
    const sections = parseHeader(text, grid.normal.font, {
      ...this.#printing.fields,
      page: number,
      sheet: grid.source.name,
    });
    const place = { paper: pagination.paper, scale: pagination.scale, edge, monochrome: page.blackAndWhite };
    this.#warnOfGlyphs(paintHeader(canvas, this.#printing.file.fonts, sections, place));
  }

  #paintHeadings(canvas: Canvas, { rows, cols, xs, ys }: Block, letters: boolean, numbers: boolean): void {
    const { grid, pagination } = this.#plan;
    const { width, height } = pagination.headings;
    const label = (text: string, box: Box): void => {
      const [right, bottom] = [box.x + box.width, box.y + box.height];
      for (const x of [box.x, right]) canvas.line(x, box.y, x, bottom, GRID_PEN, GRID_COLOR);
      for (const y of [box.y, bottom]) canvas.line(box.x, y, right, y, GRID_PEN, GRID_COLOR);
      const line = lineOf(this.#printing.file.fonts.shape(text, grid.normal.font, BLACK), 0);
      canvas.isolated(() => {
        canvas.clip(box);
        if (grid.layout.view.rightToLeft) canvas.mirror(box);
        paintLine(canvas, line, box.x + (box.width - line.width) / 2, bottom - heightOf([line]));
      });
    };
    for (const [nth, col] of letters ? cols.entries() : []) {
      label(columnName(col), { x: xs[nth], y: -height, width: xs[nth + 1] - xs[nth], height });
    }
    for (const [nth, row] of numbers ? rows.entries() : []) {
      label(String(row + 1), { x: -width, y: ys[nth], width, height: ys[nth + 1] - ys[nth] });
    }
  }

  #paintPictures(canvas: Canvas, block: Block): void {
    const { grid, survey, warn } = this.#plan;
    for (const { image, box: onSheet } of survey.pictures) {
      const box = { ...onSheet, x: onSheet.x - block.origin.x, y: onSheet.y - block.origin.y };
      if (!overlaps(box, block.box)) continue;
      const object = this.#printing.file.pictures.get(image, (reason) =>
        warn('NOT_PRINTED', `a picture is left out: ${reason}`, { cell: cellName(image.from.row, image.from.col) }),
      );
      if (!object) continue;
      canvas.isolated(() => {
        canvas.clip(block.box);
        if (grid.layout.view.rightToLeft) canvas.mirror(box);
        canvas.image(object, box);
      });
    }
  }

  #linksIn(block: Block): Link[] {
    const { grid } = this.#plan;
    return [...new Set(block.rows.flatMap((row) => this.#links.indexesInRow(row)))].flatMap((index) => {
      const link = grid.layout.hyperlinks[index];
      const to = this.#printing.targets.get(link);
      const range = intersection(grid.mergeAt(link.range.top, link.range.left) ?? link.range, block.range);
      return to !== undefined && range ? [{ to, box: block.boxOf(range) }] : [];
    });
  }

  #checkTexts(texts: readonly CellText[]): void {
    for (const { lines, row, col } of texts) {
      for (const { pieces, hashed } of lines) {
        if (hashed) this.#warnOfHashes(cellName(row, col));
        for (const { missing, role } of pieces) if (missing && !role) this.#warnOfGlyphs(missing, cellName(row, col));
      }
    }
  }

  #warnOfHashes(cell: string): void {
    if (this.#warnedOfHashes) return;
    this.#warnedOfHashes = true;
    this.#plan.warn('NOT_PRINTED', 'the value does not fit and shows as ###, like any such; widen the column', {
      cell,
    });
  }

  #warnOfGlyphs(text: string | undefined, cell?: string): void {
    if (text === undefined || this.#warnedOfGlyphs) return;
    this.#warnedOfGlyphs = true;
    const reason = `no font can show ${quote(text)}, and the sheet may have more such text; add one with the fonts option`;
    this.#plan.warn('MISSING_GLYPH', reason, { cell });
  }
}
