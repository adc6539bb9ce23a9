// Each export writes one kind of input and returns the checksum of its values.
import { execFileSync } from 'node:child_process';
import { createWriteStream, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';
import { FORMATS, HEADERS, orders } from '../../../fixtures/sample/orders.mjs';
import { checksumOf, Digest, MS_PER_DAY, UNIX_EPOCH, withHeader } from '../data.mjs';
import { append } from '../jobs/write.mjs';
import { load } from '../sheetpipe.mjs';
import { chunked, escapeXml, STYLES, writeXlsx } from './xlsx.mjs';

const TOTAL = HEADERS.indexOf('Total');
const DATE = HEADERS.indexOf('Date');

function columnName(col) {
  return (col >= 26 ? columnName(Math.floor(col / 26) - 1) : '') + String.fromCharCode(65 + (col % 26));
}

/** Writes what `table` yields: arrays of values, which may have holes. */
async function write(file, table, { formats = FORMATS, inline, formula, respell, indexOf, strings } = {}) {
  const checksum = new Digest();
  const known = new Map();
  const intern = (text) => known.get(text) ?? known.set(text, known.size).size - 1;
  const cell = (value, col, number) => {
    const start = `<c r="${columnName(col)}${number}"`;
    if (typeof value === 'boolean') return `${start} t="b"><v>${Number(value)}</v></c>`;
    if (typeof value === 'number') {
      const style = formats[col] ? ` s="${STYLES[formats[col]]}"` : '';
      return `${start}${style}>${formula?.(col, number) ?? ''}<v>${value}</v></c>`;
    }
    if (inline) return `${start} t="inlineStr"><is><t>${escapeXml(value)}</t></is></c>`;
    return `${start} t="s"><v>${(indexOf ?? intern)(value)}</v></c>`;
  };
  function* rows() {
    let number = 0;
    for (const values of table) {
      number++;
      let [cells, first] = ['', 0];
      values.forEach((value, col) => {
        if (value === null) return;
        checksum.add(value);
        first ||= col + 1;
        cells += cell(value, col, number);
      });
      yield `<row r="${number}" spans="${first}:${values.length}" x14ac:dyDescent="0.25">${cells}</row>`;
    }
  }
  await writeXlsx(file, rows(), strings ?? (() => known.keys()), respell);
  return { checksum: String(checksum) };
}

function* mapped(table, change) {
  for (const values of table) yield change(values);
}

export const main = ({ file, rows }) => write(file, withHeader(rows));

export const inline = ({ file, rows }) => write(file, withHeader(rows), { inline: true });

export function formulas({ file, rows }) {
  const formula = (col, row) => (col === TOTAL ? `<f>G${row}*H${row}*(1-I${row})</f>` : '');
  return write(file, withHeader(rows), { formula });
}

export function prefixed({ file, rows }) {
  const respell = (xml) => xml.replace(/<(\/?)(?=\w)/g, '<$1x:').replace(' xmlns=', ' xmlns:x=');
  return write(file, withHeader(rows), { respell });
}

/** Each row's twelve values are strewn over 1,000 columns, as inline strings. */
export function sparse({ file, rows }) {
  const strew = (values) => {
    const row = [];
    for (const [i, value] of values.entries()) row[i * 83 + ((values[0] * (2 * i + 7)) % 83)] = value;
    return row;
  };
  return write(file, mapped(orders(rows), strew), { formats: [], inline: true });
}

/** The description is some 300 characters of Cyrillic, Greek and Japanese, different in each row. */
export function nonLatin({ file, rows }) {
  const phrases = [
    'поставка стальных болтов',
    'παραγγελία σωλήνων χαλκού',
    '銅管と弁の注文を受け付けました',
    'склад',
    '検品済み',
  ];
  const describe = ([order, date]) => {
    let state = order + Math.round(date * 1440);
    const next = () => {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
      return phrases[(state >>> 16) % phrases.length];
    };
    return `${Array.from({ length: 20 }, next).join(' ')} ${order}`;
  };
  return write(
    file,
    mapped(orders(rows), (values) => values.with(HEADERS.indexOf('Description'), describe(values))),
  );
}

/** Five strings a row, each used once, in an order that has nothing to do with the string table's. */
export function shuffled({ file, rows }) {
  const order = Uint32Array.from({ length: rows * 5 }, (_, i) => i);
  for (let i = order.length - 1, state = 1; i > 0; i--) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const j = Math.floor((state / 2 ** 32) * (i + 1));
    [order[i], order[j]] = [order[j], order[i]];
  }
  const text = (index) => `${index} is lot ${Math.imul(index, 2654435761) >>> 8}`;
  function* table() {
    for (let at = 0; at < order.length; at += 5) yield Array.from(order.subarray(at, at + 5), text);
  }
  const strings = () => mapped(order.keys(), text);
  return write(file, table(), { strings, indexOf: (value) => Number.parseInt(value, 10) });
}

export function libreOffice({ file, source }) {
  const dir = mkdtempSync(join(dirname(file), 'soffice-'));
  const profile = `-env:UserInstallation=${pathToFileURL(join(dir, 'profile'))}`;
  execFileSync('soffice', [profile, '--headless', '--convert-to', 'xlsx', '--outdir', dir, source.file]);
  renameSync(join(dir, basename(source.file)), file);
  rmSync(dir, { recursive: true });
  return { checksum: source.checksum };
}

export function openpyxl({ file, rows, python }) {
  const input = [Array.from(FORMATS), ...withHeader(rows)].map((line) => JSON.stringify(line)).join('\n');
  execFileSync(python, [join(import.meta.dirname, 'save_openpyxl.py'), file], { input });
  return { checksum: checksumOf(withHeader(rows)) };
}

/** `rows` counts the header, so that 65,536 fills the sheet. SheetJS would take minutes to write its string table. */
export async function xls({ file, rows }) {
  await append({ file, rows: rows - 1 });
  return { checksum: checksumOf(withHeader(rows - 1)) };
}

function xml2003Cell(value, col) {
  if (typeof value === 'string') return `<Cell><Data ss:Type="String">${escapeXml(value)}</Data></Cell>`;
  if (typeof value === 'boolean') return `<Cell><Data ss:Type="Boolean">${Number(value)}</Data></Cell>`;
  const style = FORMATS[col] ? ` ss:StyleID="s${STYLES[FORMATS[col]]}"` : '';
  if (col !== DATE) return `<Cell${style}><Data ss:Type="Number">${value}</Data></Cell>`;
  const moment = new Date(Math.round((value - UNIX_EPOCH) * MS_PER_DAY)).toISOString().slice(0, -1);
  return `<Cell${style}><Data ss:Type="DateTime">${moment}</Data></Cell>`;
}

export async function xml2003({ file, rows }) {
  const namespace = 'urn:schemas-microsoft-com:office:spreadsheet';
  const styles = Object.entries(STYLES).map(
    ([code, id]) => `<Style ss:ID="s${id}"><NumberFormat ss:Format="${code}"/></Style>`,
  );
  function* pieces() {
    yield `<?xml version="1.0"?>\n<Workbook xmlns="${namespace}" xmlns:ss="${namespace}">\n`;
    yield ` <Styles>${styles.join('')}</Styles>\n <Worksheet ss:Name="Orders">\n  <Table>\n`;
    for (const values of withHeader(rows)) {
      const cells = values.flatMap((value, col) => (value === null ? [] : `    ${xml2003Cell(value, col)}\n`));
      yield `   <Row>\n${cells.join('')}   </Row>\n`;
    }
    yield '  </Table>\n </Worksheet>\n</Workbook>\n';
  }
  await pipeline(chunked(pieces()), createWriteStream(file));
  return { checksum: checksumOf(withHeader(rows)) };
}

/** Has no stored results, so whoever shows or reads the formulas must work them out. */
async function withoutResults(file, table) {
  const { createWorkbook, formula } = await load('writer');
  const book = createWorkbook(file);
  const sheet = book.add_worksheet('Report');
  sheet.set_column(0, 4, 18);
  for (const values of table) sheet.append(values.map((value) => (value[0] === '=' ? formula(value.slice(1)) : value)));
  await book.close();
}

/** A formula in each row and a total, which is the checksum. */
export async function report({ file, rows }) {
  let total = 0;
  function* table() {
    let row = 0;
    for (const [order, , customer, , , , quantity, price] of orders(rows)) {
      total += quantity * Math.round(price);
      row++;
      yield [order, customer, quantity, Math.round(price), `=C${row}*D${row}`];
    }
    yield ['Total', '', '', '', `=SUM(E1:E${rows})`];
  }
  await withoutResults(file, table());
  return { checksum: String(total) };
}

/** A running balance, spelled in both usual ways. The checksum is the last row. */
export async function balance({ file, rows }) {
  function* table() {
    for (let row = 1; row <= rows; row++) yield [row, row === 1 ? '=A1' : `=B${row - 1}+A${row}`, `=SUM(A$1:A${row})`];
  }
  await withoutResults(file, table());
  const sum = (rows * (rows + 1)) / 2;
  return { checksum: String([rows, sum, sum]) };
}

export async function template({ file }) {
  await (await import('../../../fixtures/sample/template.mjs')).writeReportTemplate(file);
  return { checksum: '' };
}
