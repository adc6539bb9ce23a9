import { LAYOUT_NAMES, printRanges } from '../../formula/layout-names.js';
import type { ByteSource } from '../../io/byte-source.js';
import { damaged, SheetError } from '../../model/errors.js';
import type { DefinedName, ReadContext, SheetSource, WorkbookSource } from '../../model/source.js';
import { type Style, withNumberFormat } from '../../model/style.js';
import { formatKind, isTemporal } from '../../number/kind.js';
import { child, childrenNamed, flag, numeric, prefixedAttribute, type XmlElement } from '../../xml/tree.js';
import { ZipArchive } from '../../zip/archive.js';
import { Package, partOfKind, type Relationship } from '../package.js';
import { readProperties } from './properties.js';
import type { RowContext } from './row-collector.js';
import { SharedStrings } from './shared-strings.js';
import { type BookParts, type SheetEntry, XlsxSheet } from './sheet.js';
import { oneOf } from './style-elements.js';
import { readStyles } from './styles.js';
import { type RunFonts, unescapeXstring } from './text.js';

/** An xlsx workbook, with the package that a template's other parts are copied from. */
export interface XlsxBook extends WorkbookSource {
  readonly format: 'xlsx';
  readonly sheets: readonly XlsxSheet[];
  readonly package: Package;
  /** The name of the workbook part. */
  readonly part: string;
}

/** Other zip formats, by an entry that gives them away. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^xl\/workbook\.bin$/i, 'an Excel binary workbook (xlsb)'],
  [/^word\//i, 'a Word document (docx)'],
  [/^ppt\//i, 'a PowerPoint presentation (pptx)'],
  [/^content\.xml$/i, 'an OpenDocument file (ods)'],
  [/\.iwa$/i, 'an Apple Numbers document'],
];
const UNMODELLED = new Map([
  ['vbaProject', 'macros'],
  ['externalLink', 'links to other workbooks'],
  ['connections', 'data connections'],
  ['custom-properties', 'custom properties'],
  ['customProperties', 'custom properties'],
  // The last segment of .../digital-signature/origin.
  ['origin', 'digital signatures'],
]);

function refusal({ archive }: Package, part: string | undefined): SheetError {
  const other = OTHER_FORMATS.find(([pattern]) => archive.entries.some(({ name }) => pattern.test(name)));
  if (other)
    return new SheetError('UNSUPPORTED_FORMAT', `this is ${other[1]}, which sheetpipe does not read; save it as xlsx`);
  if (part !== undefined || archive.find('[Content_Types].xml')) return damaged('the workbook part is missing');
  return new SheetError('NOT_A_WORKBOOK', 'this zip archive holds no workbook; if it has one inside, unpack it first');
}

function sheetKind(relationship: Relationship | undefined, isModule: boolean): SheetSource['kind'] {
  if (!relationship) return isModule ? 'other' : 'worksheet';
  return oneOf(['worksheet', 'chartsheet', 'other'], relationship.kind.toLowerCase(), 'other');
}

function readSheetEntries(root: XmlElement, relationships: Relationship[], names: DefinedName[]): SheetEntry[] {
  const byId = new Map(relationships.map((item) => [item.id, item]));
  const layoutNames = names.filter(({ name }) => LAYOUT_NAMES.test(name));
  return childrenNamed(child(root, 'sheets'), 'sheet').map(({ attributes }, position) => {
    const relId = prefixedAttribute(attributes, 'id') ?? attributes.id;
    const relationship = byId.get(relId ?? '');
    return {
      name: unescapeXstring(attributes.name ?? `Sheet${position + 1}`),
      // A VBA module of an old workbook is a hidden tab with no part.
      kind: sheetKind(relationship, attributes.state === 'veryHidden' || (attributes.state === 'hidden' && !relId)),
      visibility: oneOf(['visible', 'hidden', 'veryHidden'], attributes.state, 'visible'),
      id: numeric(attributes.sheetId),
      relId,
      part: relationship?.target,
      print: printRanges(layoutNames.filter(({ sheet }) => sheet === position)),
    };
  });
}

/** Gives cells typed as ISO dates a date format where their own style has none, adding to `styles` as needed. */
function dateStyles(styles: Style[]): RowContext['dateStyle'] {
  const known = new Map<string, number>();
  return (style, serial) => {
    if (style >= styles.length) return style;
    const code = serial < 1 ? 'hh:mm:ss' : Number.isInteger(serial) ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss';
    const key = `${style} ${code}`;
    if (!known.has(key)) {
      known.set(
        key,
        isTemporal(formatKind(styles[style].numberFormat))
          ? style
          : styles.push(withNumberFormat(styles[style], code)) - 1,
      );
    }
    return known.get(key) as number;
  };
}

/** Opens an xlsx, xlsm or xltx workbook. It reads the small parts only: no sheet, and no shared string. */
export async function openXlsx(source: ByteSource, context: ReadContext): Promise<XlsxBook> {
  const pack = new Package(await ZipArchive.open(source, context.limits), context.limits);
  const packageLinks = await pack.relationships('');
  const stated = partOfKind(packageLinks, 'officeDocument');
  const part = stated ?? 'xl/workbook.xml';
  const root = part.endsWith('.bin') ? undefined : await pack.optionalTree(part);
  if (root?.name !== 'workbook') throw refusal(pack, stated);

  const relationships = await pack.relationships(part);
  const [stylesPart, stringsPart] = ['styles', 'sharedStrings'].map((kind) => partOfKind(relationships, kind));
  // Writers without styles or shared strings often name the parts all the same, so only a cell that needs one fails.
  const stylesEntry = pack.find(stylesPart ?? 'xl/styles.xml');
  const foundStyles = stylesEntry?.size ? stylesEntry.name : undefined;
  const styleSheet = await readStyles(pack, foundStyles, partOfKind(relationships, 'theme'), context.warn);
  const { styles, elements } = styleSheet;
  const fonts: RunFonts = (properties) => elements.font(properties, styles[0].font);
  const entry = pack.find(stringsPart ?? 'xl/sharedStrings.xml');
  const strings = entry?.size
    ? new SharedStrings({ part: entry.name, chunks: pack.archive.read(entry), fonts }, context)
    : undefined;
  const date1904 = flag(child(root, 'workbookPr')?.attributes.date1904);
  const book: BookParts = {
    pack,
    rows: { strings, fonts, date1904, styleCount: styles.length, dateStyle: dateStyles(styles), warn: context.warn },
    styleSheet,
    missingStyles: foundStyles === undefined ? stylesPart : undefined,
    peoplePart: partOfKind(relationships, 'person'),
    signal: context.signal,
  };

  const names = childrenNamed(child(root, 'definedNames'), 'definedName').map(
    ({ attributes, text }): DefinedName => ({
      name: unescapeXstring(attributes.name ?? ''),
      formula: unescapeXstring(text).replace(/^=/, ''),
      sheet: numeric(attributes.localSheetId),
      hidden: flag(attributes.hidden) || undefined,
    }),
  );
  const sheets = readSheetEntries(root, relationships, names).map((sheet) => new XlsxSheet(sheet, book));
  if (sheets.length === 0) throw damaged('it lists no sheets');
  const view = child(root, 'bookViews', 'workbookView')?.attributes;
  return {
    format: 'xlsx',
    package: pack,
    parts: pack.archive.entries,
    part,
    sheets,
    styles,
    date1904,
    palette: styleSheet.palette,
    names: names.filter(({ name }) => !LAYOUT_NAMES.test(name)),
    recalculateOnLoad: flag(child(root, 'calcPr')?.attributes.fullCalcOnLoad),
    properties: await readProperties(pack, packageLinks, context.warn),
    activeSheet: numeric(view?.activeTab) ?? 0,
    firstSheet: numeric(view?.firstSheet),
    unmodelled: [...new Set([...packageLinks, ...relationships].flatMap(({ kind }) => UNMODELLED.get(kind) ?? []))],
    close: async () => strings?.close(),
  };
}
