import { Writable } from 'node:stream';
import { loadTemplate, readCommands } from '../../lib/template/commands/index.js';
import { excel95 } from '../support/biff.js';
import { compound, unzip, zip } from '../support/containers.js';
import { exercise } from '../support/exercise.js';
import { fixtureBytes, fixtureStream, PASSWORD } from '../support/reading.js';
import { MAIN, relationships, SHEET, xlsx, xlsxParts } from '../support/xlsx-parts.js';
import { mutateBytes, mutateRecords, mutateText, mutateXml, pick, type Random } from './mutate.js';

/** Makes one input for a parser, and reads it. */
export interface Target {
  make(random: Random): Buffer;
  read(input: Buffer): Promise<unknown>;
}

const quiet = { on_warning() {} };
const features = await unzip(fixtureBytes('features.xlsx'));
const streams = [
  await fixtureStream('features.xls', 'Workbook'),
  await fixtureStream('small.xls', 'Workbook'),
  excel95(),
];
const agile = {
  EncryptionInfo: await fixtureStream('agile.xlsx', 'EncryptionInfo'),
  EncryptedPackage: await fixtureStream('agile.xlsx', 'EncryptedPackage'),
};
const COMPOUND_FILES = ['features.xls', 'rc4.xls', 'crypto-api-40.xls', 'xor-default.xls', 'agile.xlsx'].map(
  fixtureBytes,
);
const ARCHIVES = [fixtureBytes('small.xlsx'), zip(xlsxParts('<row><c><v>1</v></c></row>'), { zip64: true })];

const TEXTS = [
  Buffer.from('Name,Due,Price\r\n"Bolt, long",2024-03-01,1.50\r\n"two\nlines",2024-03-02 10:30,-2e3\r\n007,,12%\r\n'),
  Buffer.from('sep=;\nWare;Datum;Preis\nGrüße;31.12.2024;1.234,56\n"a""b";01.02.2024;WAHR\n', 'latin1'),
  Buffer.from('\ufeffTitle\n\nName\tCount\n日本\t1\nx\t12/31/2024\t$5\n', 'utf16le'),
];
const NDJSON = Buffer.from('{"a":1,"b":"x\\"y"}\n{"b":null,"c":-2.5e3}\n');
const FORMULAS = [
  'IF(SUM(A1:B2)>2,"big"&A1,-B2^2%)',
  "VLOOKUP(3,$A$1:$B$2,2,FALSE)&'Data'!A1&C3",
  'SUMPRODUCT((A1:A2>1)*B1:B2,{1;2})+A3',
  'TEXT(DATE(2024,B1,1),"d mmm yyyy")&REPT("x",A2)',
  'SUM(Data:Data!A1,(A1,B2),A1:B2 B1:B2,OFFSET(A1,1,1,1,1),INDIRECT("A1:B2"))',
  '_xlfn.LET(_xlpm.x,B1,IFERROR(_xlpm.x/0,#N/A))',
  'COUNTIFS(A:A,">"&B1,B:B,"<>n*")+INDEX(A1:B2,MATCH(3,A1:A2,0),2)',
];
const COMMANDS = [
  '#sheet\tData\n## a comment\nitem\tBolt\t1.5\nitem\t"two\nlines"\t2024-03-01\nitem\t007\t\n',
  '#sheet;Data;Second\nitem;Grüße;1,5\n#sheet;Data;Third\nitem;=1+1;31.12.2024\n',
  '["#sheet","Data"]\n["item","Bolt",1.5]\n["item",{"name":"Nut","price":true}]\n',
].map((text) => Buffer.from(text));

const note = (ref: string, text: string) => `<comment ref="${ref}"><text><t>${text}</t></text></comment>`;
const TEMPLATE = xlsx('<row><c t="s"><v>0</v></c><c><v>1</v></c><c><f>B1*2</f></c></row>', {
  'xl/worksheets/_rels/sheet1.xml.rels': relationships({ rId1: ['comments', '../comments1.xml'] }),
  'xl/comments1.xml': `<comments xmlns="${MAIN}"><commentList>${note('A1', '@tbegin(item,name,price) #name')}${note('B1', '#price')}${note('C1', '@tend')}</commentList></comments>`,
});
const template = await loadTemplate(TEMPLATE);

/** The archive is made anew, so that its CRCs let the change through to the XML. */
function mutatePart(names: string[], random: Random): Buffer {
  const name = pick(names, random);
  return zip({ ...features, [name]: mutateXml(features[name], random) }, { stored: true });
}

function formulaBook(random: Random): Buffer {
  const cells = Array.from({ length: 4 }, () => {
    const text = mutateText(Buffer.from(pick(FORMULAS, random)), random).toString();
    return `<c><f>${text.replace(/[&<]/g, (char) => `&#${char.charCodeAt(0)};`)}</f></c>`;
  });
  return xlsx(
    `<row><c><v>1</v></c><c><v>2</v></c></row><row><c><v>3</v></c><c><v>4</v></c></row><row>${cells.join('')}</row>`,
  );
}

const partsLike = (pattern: RegExp) => Object.keys(features).filter((name) => pattern.test(name));
const read = (input: Buffer) => exercise(input, { password: PASSWORD });

export const TARGETS: Record<string, Target> = {
  scanner: { make: (random) => mutatePart([SHEET, ...partsLike(/sheet[23]\.xml$|Strings/)], random), read },
  'xlsx parts': {
    make: (random) => mutatePart(partsLike(/styles|workbook|sheet3|comments|drawing\d|core/), random),
    read,
  },
  zip: { make: (random) => mutateBytes(pick(ARCHIVES, random), random), read },
  'compound file': { make: (random) => mutateBytes(pick(COMPOUND_FILES, random), random), read },
  'encryption header': {
    make: (random) => compound({ ...agile, EncryptionInfo: mutateXml(agile.EncryptionInfo, random) }),
    read,
  },
  BIFF: {
    make: (random) => compound({ Workbook: mutateRecords(pick([streams[0], ...streams], random), random) }),
    read,
  },
  '2003 XML': { make: (random) => mutateXml(fixtureBytes('features.xml'), random), read },
  'delimited text': { make: (random) => mutateText(pick(TEXTS, random), random), read },
  NDJSON: { make: (random) => mutateText(NDJSON, random), read },
  formulas: { make: formulaBook, read: (input) => exercise(input, { calculate: true }) },
  commands: {
    make: (random) => mutateText(pick(COMMANDS, random), random),
    read: (input) =>
      template.process(readCommands(input, quiet), new Writable({ write: (_, __, done) => done() }), quiet),
  },
};
