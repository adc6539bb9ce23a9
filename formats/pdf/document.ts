import PDFDocument from 'pdfkit';
import type { DocumentProperties } from '../model/source.js';
import type { Box, Canvas } from './canvas.js';
import { FontBook } from './fonts.js';
import { Pictures } from './pictures.js';

export interface Link {
  box: Box;
  /** A URL, or the position of a page. */
  to: string | number;
}

export interface PaintedPage {
  /** Its position in the document. Pages may be added in any order. */
  index: number;
  width: number;
  height: number;
  canvas: Canvas;
  links: Link[];
}

interface KitReference<Data> {
  data: Data;
}

/** A page's dictionary, as pdfkit holds it. */
type PageReference = KitReference<{ Parent?: KitReference<{ Kids: PageReference[] }> }>;

/** A PDF file in the making. Each page is written as it is added, and only its place in the file is kept. */
export class PdfFile {
  readonly fonts: FontBook;
  readonly pictures: Pictures;
  readonly #doc: PDFKit.PDFDocument;
  readonly #pages: PageReference[] = [];
  #tree: { Kids: PageReference[] } | undefined;
  /** The pages that links lead to. All must be here before the first page is added. */
  readonly linkedPages = new Set<number>();

  constructor({ title, subject, author, keywords }: DocumentProperties) {
    const info = { Title: title, Subject: subject, Author: author, Keywords: keywords, Creator: 'sheetpipe' };
    this.#doc = new PDFDocument({
      autoFirstPage: false,
      pdfVersion: '1.5',
      info: Object.fromEntries(Object.entries(info).filter(([, value]) => value)),
    });
    this.fonts = new FontBook(this.#doc);
    this.pictures = new Pictures(this.#doc);
  }

  add({ index, width, height, canvas, links }: PaintedPage): void {
    const doc = this.#doc;
    const { page } = doc.addPage({ size: [width, height], margin: 0 });
    for (const { kit } of canvas.faces) page.fonts[kit.id] = kit.ref();
    for (const [name, object] of canvas.images) page.xobjects[name] = object;
    page.write(canvas.bytes());
    for (const { box, to } of links) {
      if (typeof to === 'string') doc.link(box.x, box.y, box.width, box.height, to);
      else doc.goTo(box.x, box.y, box.width, box.height, `page${to + 1}`);
    }
    if (this.linkedPages.has(index)) doc.addNamedDestination(`page${index + 1}`, 'XYZ', 0, 0, 0);
    doc.flushPages();
    const dictionary = page.dictionary as unknown as PageReference;
    this.#tree = dictionary.data.Parent?.data;
    this.#pages[index] = dictionary;
    // The page tree keeps this object to the end, and would keep the page's resources and links with it.
    dictionary.data = {};
  }

  /** The bytes written since the last call. */
  take(): Buffer {
    const chunks: Uint8Array[] = [];
    for (let chunk = this.#doc.read(); chunk !== null; chunk = this.#doc.read()) chunks.push(chunk as Buffer);
    return Buffer.concat(chunks);
  }

  /** Puts the pages in order, and writes the fonts and the index. */
  end(): void {
    if (this.#tree) this.#tree.Kids = this.#pages;
    this.#doc.end();
  }
}
