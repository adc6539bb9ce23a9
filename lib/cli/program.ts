import { createRequire } from 'node:module';
import { Command, Option } from 'commander';
import {
  type CommonFlags,
  commonOptions,
  delimiter,
  group,
  outputOptions,
  repeated,
  TEXT_FORMATS,
  tableOptions,
  textOptions,
  WORKBOOK_FORMATS,
  wholeNumber,
} from './flags.js';
import type { Io } from './io.js';
import type { Job } from './job.js';
import { say } from './messages.js';

interface Definition {
  name: string;
  summary: string;
  /** Each with its description. */
  operands: [string, string][];
  options: Option[];
  examples: string[];
  /** A command's code is loaded only when it runs. Commander has checked its operands and flags by then. */
  load(): Promise<(job: Job, operands: never, flags: never) => Promise<void>>;
}

const INPUT = 'xlsx, xls, Excel 2003 XML, delimited text or NDJSON; - is standard input';

function outputFile(): Option {
  return new Option('-o, --output <file>', 'the file to write; - is standard output');
}

function keepSheet(): Option {
  return new Option('--keep-sheet <name>', 'copy a sheet of the template workbook as it is; repeatable').argParser(
    repeated,
  );
}

function definitions(): Definition[] {
  return [
    {
      name: 'fill',
      summary: 'Fill a template: its header, an item for each record of the data, its footer',
      operands: [
        ['<template>', 'a workbook whose notes mark templates with @tbegin and @tend'],
        ['<data>', INPUT],
      ],
      options: [
        outputFile().makeOptionMandatory(),
        new Option('--header <template>', "the template before the records (default: header; '' for none)"),
        new Option('--item <template>', 'the template for each record (default: item)'),
        new Option('--footer <template>', "the template after the records (default: footer; '' for none)"),
        new Option('--template-sheet <name>', 'the sheet that holds these templates'),
        new Option('--output-sheet <name>', 'the name of the sheet to write'),
        keepSheet(),
        new Option('-s, --sheet <sheet>', 'the sheet of the data, by name or number from 1'),
        ...tableOptions(),
        ...outputOptions(WORKBOOK_FORMATS),
      ],
      examples: [
        'fill report-template.xlsx orders.xlsx -o report.xlsx',
        'fill report-template.xlsx orders.csv --locale de-DE --item line -o report.pdf',
      ],
      load: async () => (await import('./commands/fill.js')).fillCommand,
    },
    {
      name: 'render',
      summary: 'Run a command file against a template workbook, or render a JSON template',
      operands: [
        ['<template>', 'a workbook with marked templates, or a JSON template'],
        ['[commands]', "the workbook's command file; - or none is standard input"],
      ],
      options: [
        outputFile().makeOptionMandatory(),
        keepSheet(),
        new Option('--vars <json>', "a JSON template's variables: a file, - for standard input, or the JSON itself"),
        new Option('--no-liquid', 'take a JSON template as plain JSON').conflicts('vars'),
        new Option('--time-limit <ms>', 'how long Liquid may run').argParser(wholeNumber(1)),
        new Option('--memory-limit <bytes>', 'how much memory Liquid may take').argParser(wholeNumber(1)),
        ...outputOptions(WORKBOOK_FORMATS),
      ],
      examples: [
        'render price-list-template.xlsx commands.csv -o price-list.xlsx',
        'render invoice.json --vars order.json -o invoice.xlsx',
        `render invoice.json --vars '{"customer": "Acme"}' -o invoice.pdf`,
      ],
      load: async () => (await import('./commands/render.js')).renderCommand,
    },
    {
      name: 'convert',
      summary: 'Convert to xlsx, xls, CSV, TSV, NDJSON or PDF',
      operands: [
        ['<input>', INPUT],
        ['[output]', 'the file to write; by default, CSV on standard output'],
      ],
      options: [
        outputFile().hideHelp(),
        new Option('-s, --sheet <sheet>', 'a sheet, by name or number from 1; repeatable').argParser(repeated),
        new Option('-c, --columns <list>', 'headers, letters or spans, in order: Total,B,D:F').argParser(repeated),
        new Option('-n, --limit <rows>', 'stop after this many rows below the header').argParser(wholeNumber(0)),
        new Option('--no-header', 'every row is data; NDJSON gets arrays').conflicts(['headerRow', 'names']),
        new Option('--formatted', 'write the text that Excel displays in place of raw values'),
        new Option('--dates <form>', 'how text output spells raw dates, ISO by default').choices(['iso', 'serial']),
        ...tableOptions(),
        ...outputOptions([...WORKBOOK_FORMATS, ...TEXT_FORMATS]),
        ...group('CSV and TSV output:', [
          new Option('--no-guard', 'put no apostrophe before text that starts with =, +, - or @'),
          new Option('--output-delimiter <char>', 'the field separator to write').argParser(delimiter),
          new Option('--bom', 'start with a byte-order mark, by which Excel knows UTF-8'),
          new Option('--crlf', 'end lines with CR LF'),
        ]),
      ],
      examples: [
        'convert orders.xlsx | head',
        'convert old.xls new.xlsx',
        'convert orders.xlsx --sheet Orders --columns Order,Total --limit 10 --to ndjson',
        'convert export.csv export.xlsx --locale de-DE',
        'convert report.xlsx report.pdf --paper a4 --fit-width',
      ],
      load: async () => (await import('./commands/convert.js')).convertCommand,
    },
    {
      name: 'info',
      summary: "List a workbook's sheets, sizes, properties and templates",
      operands: [['<file>', INPUT]],
      options: [new Option('--json', 'print JSON')],
      examples: ['info orders.xlsx', 'info report-template.xlsx --json'],
      load: async () => (await import('./commands/info.js')).infoCommand,
    },
    {
      name: 'scaffold',
      summary: 'Print the JSON template of a workbook',
      operands: [['<file>', INPUT]],
      options: [outputFile()],
      examples: ['scaffold invoice.xlsx > invoice.json'],
      load: async () => (await import('./commands/scaffold.js')).scaffoldCommand,
    },
  ];
}

function examplesHelp(examples: readonly string[]): string {
  return `\nExamples:\n${examples.map((example) => `  sheetpipe ${example}`).join('\n')}`;
}

/** The commands and their flags. Parsing throws where commander would exit. */
export function createProgram(io: Io): Command {
  const { version } = createRequire(import.meta.url)('sheetpipe/package.json') as { version: string };
  const all = definitions();
  const program = new Command('sheetpipe')
    .description('Read, convert and fill spreadsheets of any size in flat memory')
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => io.stderr.write(text),
      outputError: (text) =>
        say(
          io.stderr,
          text
            .replace(/^error: /, '')
            .trim()
            .replaceAll('\n', ' '),
        ),
    })
    .addHelpText('after', examplesHelp(all.map(({ examples }) => examples[0])))
    .addHelpText('after', '\nThe exit status is 0, 1 for a failure, or 2 for wrong usage.');
  for (const { name, summary, operands, options, examples, load } of all) {
    const command = program.command(name).description(summary).addHelpText('after', examplesHelp(examples));
    for (const [operand, description] of operands) command.argument(operand, description);
    for (const option of [...options, ...textOptions(), ...commonOptions()]) command.addOption(option);
    command.action(async (): Promise<void> => {
      const flags = command.opts<CommonFlags>();
      const [{ runJob }, action] = await Promise.all([import('./job.js'), load()]);
      await runJob(io, flags, (job) => action(job, command.args as never, flags as never));
    });
  }
  return program;
}
