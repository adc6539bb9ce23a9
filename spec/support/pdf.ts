// Reads back as much of a PDF as the specs ask about. Positions are in points from a page's top-left corner.
import assert from 'node:assert/strict';
import { Writable } from 'node:stream';
import { crc32, deflateSync, inflateSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { emptyLayout, type SheetLayout } from '../../formats/model/layout.js';
import { encodePdf } from '../../formats/pdf/encode.js';
import { createWorkbook } from '../../lib/writer/index.js';
import { collect, type GridCell, memoryBook, memorySheet, testContext } from './memory-book.js';

type Objects = Map<number, { dictionary: string; stream?: Buffer }>;
export type PdfPage = ReturnType<typeof pageOf>;

function objectsOf(bytes: Buffer): Objects {
  const objects: Objects = new Map();
  const text = bytes.toString('latin1');
  const pattern = /(\d+) 0 obj\n(.*?)\n(stream\n|endobj)/gs;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [, id, dictionary, ending] = match;
    let stream: Buffer | undefined;
    if (ending !== 'endobj') {
      const start = pattern.lastIndex;
      pattern.lastIndex += Number(/\/Length (\d+)/.exec(dictionary)[1]);
      stream = bytes.subarray(start, pattern.lastIndex);
      if (dictionary.includes('FlateDecode')) stream = inflateSync(stream);
    }
    objects.set(Number(id), { dictionary, stream });
    if (!dictionary.includes('/ObjStm')) continue;
    const first = Number(/\/First (\d+)/.exec(dictionary)[1]);
    const index = stream.toString('latin1', 0, first).trim().split(/\s+/).map(Number);
    for (let i = 0; i < index.length; i += 2) {
      const end = i + 3 < index.length ? first + index[i + 3] : stream.length;
      objects.set(index[i], { dictionary: stream.toString('latin1', first + index[i + 1], end) });
    }
  }
  return objects;
}

const follow = (objects: Objects, dictionary: string, key: string) =>
  objects.get(Number(new RegExp(`/${key} (\\d+) 0 R`).exec(dictionary)?.[1]));
const listed = (dictionary: string, key: string) =>
  (new RegExp(`/${key} \\[(.*?)\\]`, 's').exec(dictionary)?.[1].match(/\d+(?= 0 R)/g) ?? []).map(Number);

function fontOf(objects: Objects, dictionary: string) {
  const name = /\/BaseFont \/(?:\w{6}\+)?(\S+)/.exec(dictionary)[1];
  const map = follow(objects, dictionary, 'ToUnicode')?.stream.toString();
  const glyphs = map
    ?.match(/\[.*?\]/gs)
    .flatMap((list) => list.match(/<.*?>/g))
    .map((hex) => iconv.decode(Buffer.from(hex.replace(/\W/g, ''), 'hex'), 'utf16-be'));
  const decode = (hex: string): string =>
    glyphs
      ? hex.replace(/.{4}/g, (code) => glyphs[Number.parseInt(code, 16)])
      : iconv.decode(Buffer.from(hex, 'hex'), 'cp1252');
  return { name, decode };
}

const round = (value: number): number => Math.round(value * 100) / 100 + 0;
const rgb = (parts: number[]): string => Buffer.from(parts.map((part) => Math.round(part * 255))).toString('hex');
const times = ([a, b, c, d, e, f]: number[], [g, h, i, j, k, l]: number[]): number[] => [
  ...[a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j],
  ...[e * g + f * i + k, e * h + f * j + l],
];

function pageOf(objects: Objects, dictionary: string) {
  const [width, height] = /\/MediaBox \[0 0 (\S+) (\S+)\]/.exec(dictionary).slice(1).map(Number);
  const resources = follow(objects, dictionary, 'Resources').dictionary;
  const [texts, fills, lines, images, saved] = [[], [], [], [], []];
  let state = {
    matrix: [1, 0, 0, -1, 0, height],
    fill: '000000',
    stroke: '',
    pen: 1,
    font: undefined,
    size: 0,
    clip: undefined,
  };
  let [operands, path, textMatrix] = [[], [], undefined];
  const point = (x: number, y: number): number[] => times([1, 0, 0, 1, x, y], state.matrix).slice(4).map(round);
  const box = (x: number, y: number, w: number, h: number) => {
    const [[x1, y1], [x2, y2]] = [point(x, y), point(x + w, y + h)];
    return {
      x: Math.min(x1, x2),
      y: Math.min(y1, y2),
      width: round(Math.abs(x2 - x1)),
      height: round(Math.abs(y2 - y1)),
    };
  };
  const show = (operand: string): void => {
    const [a, b, , , x, y] = times(textMatrix, state.matrix);
    const hex = (operand.match(/(?<=<)\w*/g) ?? []).join('');
    const text = operand[0] === '(' ? operand.slice(1, -1) : state.font.decode(hex);
    const [size, angle] = [round(state.size * Math.hypot(a, b)), Math.round((Math.atan2(-b, a) * 180) / Math.PI) + 0];
    texts.push({
      text,
      x: round(x),
      y: round(y),
      size,
      angle,
      font: state.font.name,
      color: state.fill,
      clip: state.clip,
    });
  };
  const operators = {
    q: () => saved.push({ ...state }),
    Q: () => (state = saved.pop()),
    cm: (...matrix) => (state.matrix = times(matrix, state.matrix)),
    rg: (...parts) => (state.fill = rgb(parts)),
    RG: (...parts) => (state.stroke = rgb(parts)),
    w: (pen) => (state.pen = pen),
    re: (x, y, w, h) => (path = [box(x, y, w, h)]),
    W: () => (state.clip = path[0]),
    f: () => fills.push({ ...path[0], color: state.fill }),
    m: (x, y) => (path = point(x, y)),
    l: (x, y) => path.push(...point(x, y)),
    S: () => lines.push({ ends: path, pen: state.pen, color: state.stroke }),
    Do: () => images.push(box(0, 0, 1, 1)),
    BT: () => (textMatrix = [1, 0, 0, 1, 0, 0]),
    ET: () => (textMatrix = undefined),
    Tf: (name, size) =>
      Object.assign(state, { size, font: fontOf(objects, follow(objects, resources, name.slice(1)).dictionary) }),
    Tm: (...matrix) => (textMatrix = matrix),
    Td: (x, y) => (textMatrix = times([1, 0, 0, 1, x, y], textMatrix)),
    Tj: show,
    TJ: show,
  };
  const content = follow(objects, dictionary, 'Contents').stream.toString('latin1');
  for (const token of content.match(/\([^)]*\)|\[[^\]]*\]|<[^>]*>|[^\s(<[]+/g)) {
    if (!/^[A-Za-z]/.test(token)) operands.push(/^[-\d]/.test(token) ? Number(token) : token);
    else {
      assert.match(token, /^(n|d|Tz|Tr|q|Q|cm|rg|RG|w|re|W|f|m|l|S|Do|BT|ET|Tf|Tm|Td|Tj|TJ)$/);
      assert.ok(!textMatrix || /^(T.|ET|rg|RG|w|d)$/.test(token), `${token} may not stand in a text object`);
      operators[token]?.(...operands);
      operands = [];
    }
  }
  assert.deepEqual([saved.length, textMatrix], [0, undefined], 'the page leaves something open');
  const links = listed(dictionary, 'Annots').map(
    (id) => /\/(?:URI|D) \((.*)\)/.exec(follow(objects, objects.get(id).dictionary, 'A').dictionary)[1],
  );
  const words: string[] = texts.map(({ text }) => text);
  const find = (text: string) => texts[words.indexOf(text)] ?? assert.fail(`no "${text}" among ${words.join('|')}`);
  return { width: Math.round(width), height: Math.round(height), texts, words, find, fills, lines, images, links };
}

/** A PDF's pages, in order. */
export function readPdf(bytes: Buffer): PdfPage[] {
  assert.match(bytes.toString('latin1'), /^%PDF-.*%%EOF\n$/s);
  const objects = objectsOf(bytes);
  const tree = [...objects.values()].find(({ dictionary }) => dictionary.includes('/Type /Pages'));
  return listed(tree.dictionary, 'Kids').map((id) => pageOf(objects, objects.get(id).dictionary));
}

/** A stream that keeps what is written to it. */
export function memoryOutput(): Writable & { bytes(): Buffer } {
  const chunks: Buffer[] = [];
  const stream = new Writable({ write: (chunk, _, done) => done(void chunks.push(Buffer.from(chunk))) });
  return Object.assign(stream, { bytes: () => Buffer.concat(chunks) });
}

/** Prints a sheet made with the writer, on Letter with margins of an inch. */
export async function print(build: (sheet, format, book) => void, pdf = {}) {
  const [output, warnings] = [memoryOutput(), [] as string[]];
  const on_warning = ({ code, message }) => warnings.push(`${code}: ${message}`);
  const book = createWorkbook(output, { format: 'pdf', pdf, on_warning });
  const sheet = book.add_worksheet('Data');
  sheet.set_margins(1);
  build(sheet, (properties) => book.add_format(properties), book);
  await book.close();
  const pages = readPdf(output.bytes());
  return { pages, page: pages[0], warnings, bytes: output.bytes() };
}

/** Prints a grid with a layout that only a file can have. */
export async function printGrid(grid: GridCell[][], setUp: (layout: SheetLayout) => void) {
  const [layout, context] = [emptyLayout(), testContext()];
  layout.page.margins = { left: 1, right: 1 };
  setUp(layout);
  const chunks = await collect(encodePdf(memoryBook([memorySheet('Data', grid, layout)]), context));
  const pages = readPdf(Buffer.concat(chunks));
  return { pages, page: pages[0], warnings: context.warnings };
}

/** A PNG of one colour, given as red, green, blue and perhaps alpha. */
export function plainPng(width: number, height: number, pixel: number[]): Buffer {
  const integer = (value: number): Buffer => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const chunk = (type: string, ...parts: Buffer[]): Buffer => {
    const body = Buffer.concat([Buffer.from(type), ...parts]);
    return Buffer.concat([integer(body.length - 4), body, integer(crc32(body))]);
  };
  const line = [0, ...Array(width).fill(pixel).flat()];
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', integer(width), integer(height), Buffer.from([8, pixel.length === 4 ? 6 : 2, 0, 0, 0])),
    chunk('IDAT', deflateSync(Buffer.from(Array(height).fill(line).flat()))),
    chunk('IEND'),
  ]);
}

export function assertNear(actual: number, expected: number, tolerance = 0.5): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}
