/** A pdfkit font. It is not in pdfkit's typings, but `text()` costs many times what writing the operators does. */
interface KitFont {
  id: string;
  ref(): PDFKit.PDFKitReference;
  encode(text: string, features?: string[]): [codes: string[], positions: GlyphPosition[]];
  /** fontkit's, for a font that is embedded. */
  font: {
    familyName: string;
    head: { macStyle: { bold: boolean; italic: boolean } };
    hasGlyphForCodePoint(codePoint: number): boolean;
  };
}

/** In thousandths of the font's size. */
interface GlyphPosition {
  xAdvance: number;
  xOffset: number;
  advanceWidth: number;
}

/** One weight and slant of one font. Text is not kerned, as in Excel. */
export interface Face {
  readonly kit: Pick<KitFont, 'id' | 'ref'>;
  readonly bold: boolean;
  readonly italic: boolean;
  covers(text: string): boolean;
  /** At a size of 1. */
  width(text: string): number;
  /** The operator that shows the text. */
  show(text: string): string;
}

function openFont(doc: PDFKit.PDFDocument, source: string | Buffer, face?: string): KitFont {
  if (face === undefined) doc.font(source);
  else doc.font(source, face);
  return (doc as unknown as { _font: KitFont })._font;
}

const WIN_ANSI = /^[ -~\u00a0-\u00ff€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]*$/;
const NEEDS_NO_ESCAPE = /^[ -'*-[\]-~]*$/;

/** One of the fonts that every PDF viewer has. They cover Windows-1252. */
export class StandardFace implements Face {
  readonly kit: KitFont;
  readonly bold: boolean;
  readonly italic: boolean;
  readonly #widths = new Uint16Array('™'.charCodeAt(0) + 1);

  constructor(doc: PDFKit.PDFDocument, name: string) {
    this.kit = openFont(doc, name);
    this.bold = name.includes('Bold');
    this.italic = /Italic|Oblique/.test(name);
  }

  covers(text: string): boolean {
    return WIN_ANSI.test(text);
  }

  width(text: string): number {
    let sum = 0;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      this.#widths[code] ||= this.kit.encode(text[i])[1][0].advanceWidth;
      sum += this.#widths[code];
    }
    return sum / 1000;
  }

  show(text: string): string {
    return NEEDS_NO_ESCAPE.test(text) ? `(${text})Tj` : `<${this.kit.encode(text)[0].join('')}>Tj`;
  }
}

/** Anything but the scripts in which a character is one glyph wherever it stands. */
const NEEDS_SHAPING = /[^\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Common}가-힣]/u;

/** A font file, of which the glyphs in use are embedded. */
export class EmbeddedFace implements Face {
  readonly kit: KitFont;
  readonly family: string;
  readonly bold: boolean;
  readonly italic: boolean;
  readonly #covered = new Map<string, boolean>();
  readonly #glyphs = new Map<string, { code: string; width: number }>();

  constructor(doc: PDFKit.PDFDocument, source: string | Buffer, face?: string) {
    this.kit = openFont(doc, source, face);
    const { familyName, head } = this.kit.font;
    this.family = familyName;
    this.bold = head.macStyle.bold;
    this.italic = head.macStyle.italic;
  }

  covers(text: string): boolean {
    for (const char of text) {
      let covered = this.#covered.get(char);
      if (covered === undefined) {
        covered = this.kit.font.hasGlyphForCodePoint(char.codePointAt(0) as number);
        this.#covered.set(char, covered);
      }
      if (!covered) return false;
    }
    return true;
  }

  width(text: string): number {
    let sum = 0;
    if (NEEDS_SHAPING.test(text)) for (const { xAdvance } of this.#shape(text)[1]) sum += xAdvance;
    else for (const char of text) sum += this.#glyph(char).width;
    return sum / 1000;
  }

  show(text: string): string {
    if (!NEEDS_SHAPING.test(text)) return `<${Array.from(text, (char) => this.#glyph(char).code).join('')}>Tj`;
    const [codes, positions] = this.#shape(text);
    const placed = positions.map(
      ({ xAdvance, xOffset, advanceWidth }, i) =>
        `${Math.round(-xOffset)}<${codes[i]}>${Math.round(advanceWidth + xOffset - xAdvance)}`,
    );
    return `[${placed.join(' ')}]TJ`;
  }

  /** With a list of features, even an empty one, pdfkit shapes the text as a whole and caches nothing. */
  #shape(text: string): ReturnType<KitFont['encode']> {
    return this.kit.encode(text, []);
  }

  #glyph(char: string): { code: string; width: number } {
    let glyph = this.#glyphs.get(char);
    if (glyph === undefined) {
      const [codes, positions] = this.#shape(char);
      glyph = { code: codes.join(''), width: positions.reduce((sum, { advanceWidth }) => sum + advanceWidth, 0) };
      this.#glyphs.set(char, glyph);
    }
    return glyph;
  }
}
