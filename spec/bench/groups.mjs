// The jobs, in groups that can be run apart. A group yields [name, rows, job] for `measure`, and makes each
// input just before the job that needs it.
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { input } from './inputs/cache.mjs';
import { CACHE, call, runProcess, succeeds } from './measure.mjs';

/** The row counts of every job, in proportion to the main one. The notes give them for a million. */
export function sizesFor(rows) {
  const part = (share) => Math.max(1, Math.round(rows * share));
  return {
    full: rows,
    tenth: part(0.1),
    middle: part(0.3),
    shape: part(0.25),
    /** A full sheet. */
    xls: Math.min(65_536, rows),
    /** 300 MB. */
    xml2003: part(0.41),
    /** 1.8 million cells. */
    byColumn: part(0.15),
    balance: part(0.4),
  };
}

function reading(reader, { file, checksum }, runs = 1, options = undefined) {
  return { run: () => call(`jobs/read.${reader}`, { file, options }), expected: checksum, runs };
}

/** `write` makes the file that it is given, and `check` names the function that reads it back. */
function writing(write, expected, runs = 1, { name = 'output.xlsx', check = 'readBack' } = {}) {
  const file = join(CACHE, name);
  return {
    run() {
      rmSync(file, { force: true });
      return { ...write(file), fileBytes: statSync(file).size };
    },
    check: () => call(`checks.${check}`, { file }).checksum,
    expected,
    runs,
  };
}

function* read({ full, tenth, middle }, runs) {
  for (const rows of [tenth, middle, full]) {
    const source = input('main', rows);
    for (const reader of ['rows', 'records', 'fetchrow']) yield [`read ${reader}`, rows, reading(reader, source, runs)];
    yield ['read inflate', rows, reading('inflate', { ...source, checksum: 'whole' }, runs)];
    for (const peer of ['exceljs', 'excelts']) yield [`read ${peer}`, rows, reading(peer, source)];
    // A million rows take it gigabytes.
    if (rows !== full) yield ['read sheetjs', rows, reading('sheetjs', source)];
  }
}

function* imports() {
  for (const name of ['reader', 'exceljs']) {
    yield [`import ${name}`, 0, { run: () => call('jobs/read.importing', { name }), runs: 7 }];
  }
}

function* shapes({ full, tenth, shape }, runs) {
  const timed = (source, options) => {
    const job = reading('rows', source, runs, options);
    const { bytes } = call('jobs/read.inflate', source);
    return { ...job, run: () => ({ ...job.run(), bytes }) };
  };
  for (const rows of [tenth, shape, full]) yield ['shape main', rows, timed(input('main', rows))];
  for (const name of ['sparse', 'inline', 'nonLatin', 'formulas', 'prefixed']) {
    yield [`shape ${name}`, shape, timed(input(name, shape))];
  }
  const { checksum } = call('checks.expectedDisplay', { rows: shape });
  yield ['shape displayed', shape, timed({ ...input('main', shape), checksum }, { formatted: true })];
  yield ['shape shuffled', full, timed(input('shuffled', full))];
  if (succeeds('soffice', '--version')) {
    yield ['shape libreOffice', tenth, timed(input('libreOffice', tenth, { source: input('main', tenth) }))];
  }
  const python = ['python3', '/usr/bin/python3'].find((program) => succeeds(program, '-c', 'import openpyxl'));
  if (python) yield ['shape openpyxl', tenth, timed(input('openpyxl', tenth, { python }))];
}

function* write({ full, tenth }, runs) {
  const program = join(CACHE, 'libxlsxwriter');
  const compiled = succeeds(
    'cc',
    '-O2',
    join(import.meta.dirname, 'jobs/libxlsxwriter.c'),
    '-o',
    program,
    '-lxlsxwriter',
  );
  for (const rows of [tenth, full]) {
    const { checksum } = input('main', rows);
    const job = (writer, options, times) =>
      writing((file) => call(`jobs/write.${writer}`, { file, rows, ...options }), checksum, times);
    yield ['write append', rows, job('append', {}, runs)];
    yield ['write undrained', rows, job('append', { drain: false })];
    yield ['write smaller', rows, job('append', { compression: 6 })];
    yield ['write exceljs', rows, job('exceljs')];
    if (compiled) yield ['write libxlsxwriter', rows, writing((file) => runProcess(program, [file, rows]), checksum)];
    if (rows === full) continue;
    yield ['write excelts', rows, job('excelts')];
    yield ['write xlsxWriteStream', rows, job('xlsxWriteStream')];
  }
}

function* main({ full, tenth, middle }, runs) {
  const template = join(CACHE, 'report-template.xlsx');
  call('inputs/shapes.template', { file: template });
  for (const rows of [tenth, middle, full]) {
    const source = input('main', rows).file;
    const { checksum } = call('checks.expectedReport', { rows });
    const job = (name, slow, times) =>
      writing((file) => call(`jobs/main.${name}`, { source, template, file, slow }), checksum, times);
    yield ['main sheetpipe', rows, job('sheetpipe', false, runs)];
    if (rows === middle) continue;
    yield ['main slow', rows, job('sheetpipe', true)];
    yield ['main exceljs', rows, job('exceljs')];
  }
}

function* formats({ xls, xml2003 }, runs) {
  yield ['xls rows', xls, reading('rows', input('xls', xls), runs)];
  yield ['xls sheetjs', xls, reading('sheetjs', input('xls', xls), runs)];
  const source = input('xml2003', xml2003);
  const job = reading('rows', source);
  yield ['xml2003 rows', xml2003, { ...job, run: () => ({ ...job.run(), fileBytes: statSync(source.file).size }) }];
}

function* memory({ full, tenth, shape, byColumn, balance }) {
  const columns = (file) => call('jobs/write.byColumn', { file, rows: byColumn });
  yield ['write byColumn', byColumn, writing(columns, input('main', byColumn).checksum)];
  for (const rows of [tenth, full]) {
    const fill = (file) => call('jobs/write.intoTemplate', { file, rows });
    yield ['template table', rows, writing(fill, String(rows), 1, { check: 'regionCount' })];
  }
  for (const rows of [tenth, shape]) {
    const annotate = (file) => call('jobs/write.annotated', { file, rows });
    yield ['annotated', rows, writing(annotate, String([rows, `note ${rows}`]), 1, { check: 'annotations' })];
  }
  const report = input('report', tenth);
  const print = (file) => call('jobs/pdf.sheetpipe', { source: report.file, file });
  yield ['pdf', tenth, writing(print, report.checksum, 1, { name: 'output.pdf', check: 'printedTotal' })];
  for (const rows of [tenth, balance]) yield ['calculate', rows, reading('calculated', input('balance', rows))];
}

export const GROUPS = { read, imports, shapes, write, main, formats, memory };
