import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure, LABELS } from './names.mjs';
import { judge, shareOfMain } from './targets.mjs';

/** Markdown, with the columns padded so that it also reads well on a terminal. */
function table(head, rows) {
  if (rows.length === 0) return 'Not run.';
  const widths = head.map((_, col) => Math.max(...[head, ...rows].map((row) => row[col].length), 3));
  const line = (row) => `| ${row.map((text, col) => text.padEnd(widths[col])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

/** One line for each of these jobs that has run. `columns` maps each further heading to its text. */
function jobTable(jobs, columns) {
  const all = { Seconds: (job) => figure(job.seconds, 2), 'Peak MB': (job) => figure(job.megabytes), ...columns };
  const rows = jobs.map((job) => [
    LABELS[job.name] + (job.failed ? ' (failed)' : job.wrong ? ' (wrong checksum)' : ''),
    figure(job.rows),
    ...Object.values(all).map((text) => (job.failed ? '' : text(job))),
  ]);
  return table(['Job', 'Rows', ...Object.keys(all)], rows);
}

/** Markdown by the name of its marker in docs/performance.md. */
export function tables(results, sizes) {
  const names = Object.keys(LABELS);
  const others = names.slice(names.indexOf('xls rows'));
  const named = (wanted) =>
    wanted.flatMap((name) => results.jobs.filter((job) => job.name === name).sort((a, b) => a.rows - b.rows));
  const group = (prefix) => named(names.filter((name) => name.startsWith(prefix) && !others.includes(name)));
  const compared = (prefix, columns) => {
    const jobs = [sizes.full, sizes.tenth].flatMap((rows) => group(prefix).filter((job) => job.rows === rows));
    const speed = (job) => {
      const peer = results.find(`${prefix} exceljs`, job.rows);
      return peer?.seconds ? figure(peer.seconds / job.seconds, 1) : '';
    };
    return jobTable(jobs, { "Times exceljs's speed": speed, ...columns });
  };
  const fileSize = { 'File MB': (job) => (job.fileBytes ? figure(job.fileBytes / 1e6, 1) : '') };
  const share = (job) => {
    const main = results.find('shape main', job.rows);
    return main?.work ? figure(shareOfMain(job, main), 2) : '';
  };
  const milliseconds = (seconds) => (seconds ? `${figure(seconds * 1000)} ms` : 'not run');
  const { dependencies } = JSON.parse(readFileSync(join(import.meta.dirname, '../package.json'), 'utf8'));
  const peers = ['exceljs', '@e965/xlsx', '@cj-tech-master/excelts', 'xlsx-write-stream'];
  return {
    machine: `${results.machine}.\nPeers: ${peers.map((name) => `${name} ${dependencies[name]}`).join(', ')}.`,
    read: compared('read'),
    start: table(
      ['Step', 'Time'],
      [
        ['Importing `sheetpipe/reader`', milliseconds(results.find('import reader', 0)?.work)],
        ['Importing exceljs', milliseconds(results.find('import exceljs', 0)?.work)],
        [
          `From \`openWorkbook\` to the first of ${figure(sizes.full)} rows`,
          milliseconds(results.find('read rows', sizes.full)?.firstRow),
        ],
      ],
    ),
    write: compared('write', fileSize),
    main: compared('main', fileSize),
    shapes: jobTable(group('shape'), {
      'XML MB': (job) => figure(job.bytes / 1e6),
      'MB a second': (job) => figure(job.bytes / 1e6 / job.work),
      'Share of the main shape': share,
    }),
    other: jobTable(named(others), fileSize),
    targets: table(
      ['Figure', 'Target', 'Measured', 'Verdict'],
      judge(results, sizes).map(({ what, target, found, verdict }) => [what, target, found, verdict]),
    ),
  };
}

/** Puts each table between its `<!-- NAME -->` and `<!-- /NAME -->`. */
export function fillMarkers(page, filled) {
  return page.replace(
    /<!-- (\w+) -->.*?<!-- \/\1 -->/gs,
    (_, name) => `<!-- ${name} -->\n\n${filled[name]}\n\n<!-- /${name} -->`,
  );
}
