import { figure } from './names.mjs';

const SERIES = [
  ['read sheetjs', 'SheetJS, reading', '#9467bd'],
  ['read exceljs', 'exceljs, reading', '#d62728'],
  ['read excelts', 'excelts, reading', '#e08000'],
  ['main sheetpipe', 'sheetpipe, main job', '#2c8c2c'],
  ['read rows', 'sheetpipe, reading', '#1f63b4'],
];
const [WIDTH, HEIGHT] = [760, 400];
const PLOT = { left: 64, right: 560, top: 44, bottom: 348 };

/** Round values from 0 to just past `highest`. */
function ticks(highest) {
  const power = 10 ** Math.floor(Math.log10(highest / 5));
  const step = [1, 2, 5, 10].map((times) => times * power).find((size) => highest / size <= 6);
  return Array.from({ length: Math.ceil(highest / step) + 1 }, (_, i) => i * step);
}

/** Peak memory against rows, as SVG. */
export function memoryChart(results) {
  const lines = SERIES.map(([name, label, color]) => {
    const jobs = results.jobs.filter((job) => job.name === name && !job.failed).sort((a, b) => a.rows - b.rows);
    return { label, color, jobs };
  }).filter(({ jobs }) => jobs.length > 0);
  const all = lines.flatMap(({ jobs }) => jobs);
  const [across, up] = ['rows', 'megabytes'].map((key) => ticks(Math.max(10, ...all.map((job) => job[key]))));
  const x = (rows) => Math.round(PLOT.left + (rows / across.at(-1)) * (PLOT.right - PLOT.left));
  const y = (megabytes) => Math.round(PLOT.bottom - (megabytes / up.at(-1)) * (PLOT.bottom - PLOT.top));
  const text = (left, top, words, anchor = 'start') =>
    `<text x="${left}" y="${top}" text-anchor="${anchor}">${words}</text>`;
  const parts = [
    '<title>Peak memory against rows</title>',
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(16, 24, 'Peak memory, MB'),
    text((PLOT.left + PLOT.right) / 2, HEIGHT - 12, 'Rows', 'middle'),
    ...up.map((tick) => `<path d="M${PLOT.left} ${y(tick)}H${PLOT.right}" stroke="#ddd"/>`),
    ...up.map((tick) => text(PLOT.left - 8, y(tick) + 4, figure(tick), 'end')),
    ...across.map((tick) => text(x(tick), PLOT.bottom + 20, figure(tick), 'middle')),
    ...lines.flatMap(({ label, color, jobs }, i) => {
      const [points, legend] = [jobs.map((job) => `${x(job.rows)},${y(job.megabytes)}`), PLOT.top + 8 + 22 * i];
      return [
        `<polyline points="${points.join(' ')}" fill="none" stroke="${color}" stroke-width="2"/>`,
        ...jobs.map((job) => `<circle cx="${x(job.rows)}" cy="${y(job.megabytes)}" r="3.5" fill="${color}"/>`),
        `<path d="M${PLOT.right + 20} ${legend}h18" stroke="${color}" stroke-width="3"/>`,
        text(PLOT.right + 44, legend + 4, label),
      ];
    }),
  ];
  const start = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="13" fill="#222">`;
  return `${start}\n${parts.join('\n')}\n</svg>\n`;
}
