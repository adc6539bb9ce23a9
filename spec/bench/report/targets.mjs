import { figure, isPeer, LABELS } from './names.mjs';

const BOUNDS = {
  'at least': (value, limit) => value >= limit,
  'at most': (value, limit) => value <= limit,
  under: (value, limit) => value < limit,
};

const timeRatio = (a, b) => a.seconds / b.seconds;
const megabytes = (job) => job.megabytes;

/** A shape's inflated bytes a second, as a share of the main shape's. */
export function shareOfMain(shape, main) {
  return shape.bytes / shape.work / (main.bytes / main.work);
}

/** Yields [what, the jobs as name and rows, the figure from their results, bound, limit]. */
function* definitions(sizes) {
  const { full, tenth } = sizes;
  const pair = (a, b, rows = full) => [a, b].map((name) => [name, rows]);
  const readers = { 'read rows': '`rows()`', 'read records': '`records()`', 'read fetchrow': '`fetchrow_arrayref`' };
  const jobs = { ...readers, 'write append': '`append`', 'main sheetpipe': 'The main job' };
  const speeds = { 'read rows': 15, 'read records': 10, 'read fetchrow': 10, 'write append': 6, 'main sheetpipe': 8 };
  for (const [name, times] of Object.entries(speeds)) {
    const peer = `${name.split(' ')[0]} exceljs`;
    yield [`${jobs[name]}: times as fast as exceljs`, pair(peer, name), timeRatio, 'at least', times];
  }
  yield ['`rows()`: times the inflate floor', pair('read rows', 'read inflate'), timeRatio, 'at most', 4.5];
  const sizeRatio = (a, b) => a.fileBytes / b.fileBytes;
  yield ["`append`: times exceljs's file size", pair('write append', 'write exceljs'), sizeRatio, 'at most', 1.1];
  for (const [name, label] of Object.entries({ ...jobs, 'main slow': 'The main job behind a slow stage' })) {
    const both = [full, tenth].map((rows) => [name, rows]);
    yield [`${label}: peak MB`, [[name, full]], megabytes, 'under', 180];
    yield [
      `${label}: times the peak of a tenth of the rows`,
      both,
      (a, b) => a.megabytes / b.megabytes,
      'at most',
      1.5,
    ];
  }
  yield ["First row: share of the read's time", [['read rows', full]], (a) => a.firstRow / a.work, 'at most', 0.1];
  const importShare = (a, b) => a.work / b.work;
  const imports = pair('import reader', 'import exceljs', 0);
  yield ["Importing `sheetpipe/reader`: share of exceljs's time", imports, importShare, 'at most', 0.5];
  for (const name of Object.keys(LABELS).filter((key) => key.startsWith('shape') && key !== 'shape main')) {
    const rows = { 'shape shuffled': full, 'shape libreOffice': tenth, 'shape openpyxl': tenth }[name] ?? sizes.shape;
    yield [
      `${LABELS[name]}: share of the main shape's speed`,
      pair(name, 'shape main', rows),
      shareOfMain,
      'at least',
      1 / 3,
    ];
  }
  yield ['xls: times as fast as SheetJS', pair('xls sheetjs', 'xls rows', sizes.xls), timeRatio, 'at least', 3];
  yield ['Excel 2003 XML: peak MB', [['xml2003 rows', sizes.xml2003]], megabytes, 'under', 150];
  yield ['Writing column by column: peak MB', [['write byColumn', sizes.byColumn]], megabytes, 'under', 160];
  yield ['PDF: peak MB', [['pdf', tenth]], megabytes, 'under', 300];
  const balances = [sizes.balance, tenth].map((rows) => ['calculate', rows]);
  yield ['Running balance: peak MB', balances, megabytes, 'under', 300];
  yield ['Running balance: times as long for four times the rows', balances, (a, b) => a.work / b.work, 'under', 6];
}

/**
 * Each target as `met`, `missed` or `not run`. A wrong result of ours misses; a peer's wrong result is only
 * noted in its table, and its time stands.
 */
export function judge(results, sizes) {
  return [...definitions(sizes)].map(([what, keys, measured, bound, limit]) => {
    const jobs = keys.map(([name, rows]) => results.find(name, rows));
    const decimals = limit >= 100 ? 0 : 2;
    const target = `${bound} ${Number(limit.toFixed(2))}`;
    if (jobs.includes(undefined)) return { what, target, found: '', verdict: 'not run' };
    const faulty = jobs.find((job) => job.failed || (job.wrong && !isPeer(job.name)));
    if (faulty) return { what, target, found: `${faulty.name}: ${faulty.failed ?? faulty.wrong}`, verdict: 'missed' };
    const value = measured(...jobs);
    return { what, target, found: figure(value, decimals), verdict: BOUNDS[bound](value, limit) ? 'met' : 'missed' };
  });
}
