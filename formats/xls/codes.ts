// Units and numberings of the binary format that reading and writing have in common.
import type { Comparison, Threshold } from '../model/rules.js';
import type { DocumentProperties } from '../model/source.js';

export const TWIPS_PER_POINT = 20;
/** Widths are stored in 256ths of a digit. */
export const WIDTH_UNITS = 256;
/** The XF of a cell that was never formatted. */
export const DEFAULT_XF = 15;
/** No font has this number (MS-XLS 2.5.129, FontIndex). */
export const SKIPPED_FONT = 4;
/** The colours before this one cannot be redefined (2.4.188). */
export const FIXED_COLORS = 8;
/** The header of a record added after Excel 97 (2.5.135, FrtHeader). */
export const FRT_HEADER_SIZE = 12;

/** What a SupBook record has in place of a path's length (2.4.271). */
export const OWN_BOOK = 0x0401;
export const ADD_INS = 0x3a01;

/** In the order of their numbers: from 0 in a validation, and from 1 in a conditional format. */
export const COMPARISONS: readonly Comparison[] = [
  'between',
  'notBetween',
  'equal',
  'notEqual',
  'greaterThan',
  'lessThan',
  'greaterThanOrEqual',
  'lessThanOrEqual',
];
export const VALIDATION_TYPES = ['none', 'whole', 'decimal', 'list', 'date', 'time', 'textLength', 'custom'] as const;
export const ERROR_STYLES = ['stop', 'warning', 'information'] as const;

/** The `ct` of a conditional format (2.4.43, CF12). */
export const Condition = { Comparison: 1, Formula: 2, ColorScale: 3, DataBar: 4, IconSet: 6 } as const;
/** By `cfvoType` (2.5.39, CFVO). */
export const THRESHOLD_TYPES: readonly (Threshold['type'] | undefined)[] = [
  undefined,
  'num',
  'min',
  'max',
  'percent',
  'percentile',
  undefined,
  'formula',
];
export const ICON_SETS = `3Arrows 3ArrowsGray 3Flags 3TrafficLights1 3TrafficLights2 3Signs 3Symbols 3Symbols2 4Arrows
  4ArrowsGray 4RedToBlack 4Rating 4TrafficLights 5Arrows 5ArrowsGray 5Rating 5Quarters`.split(/\s+/);
/** The bit that says each block of a conditional format is present (2.5.95, DXFN). */
export const DxfHas = { Number: 25, Font: 26, Alignment: 27, Border: 28, Fill: 29, Protection: 30 } as const;
/** The bit that says a property is left as it is. */
export const DxfKeeps = {
  left: 10,
  right: 11,
  top: 12,
  bottom: 13,
  pattern: 16,
  foreground: 17,
  background: 18,
} as const;

/** What a protected sheet may allow, from bit 2 up (2.5.104, EnhancedProtection), as xlsx names it. */
export const PERMISSIONS = `formatCells formatColumns formatRows insertColumns insertRows insertHyperlinks deleteColumns
  deleteRows selectLockedCells sort autoFilter pivotTables selectUnlockedCells`.split(/\s+/);
export const PROTECTION_FEATURE = 2;

/** The class ids of a hyperlink's target (MS-OSHARED 2.3.7.2), in hexadecimal. */
export const URL_MONIKER = 'e0c9ea79f9bace118c8200aa004ba90b';
export const FILE_MONIKER = '0303000000000000c000000000000046';
/** The bit of each optional part of a hyperlink (2.3.7.1). */
export const LinkHas = {
  Moniker: 0,
  AbsolutePath: 1,
  OwnDisplay: 2,
  Location: 3,
  Display: 4,
  Frame: 7,
  MonikerAsText: 8,
} as const;

/** The two streams of document properties, and theirs by id (MS-OLEPS 2.25.1 and MS-OSHARED 2.3.3.2.2.1). */
export const PROPERTY_STREAMS: readonly {
  name: string;
  formatId: string;
  properties: Record<number, keyof DocumentProperties>;
}[] = [
  {
    name: '\x05SummaryInformation',
    formatId: 'e0859ff2f94f6810ab9108002b27b3d9',
    properties: {
      2: 'title',
      3: 'subject',
      4: 'author',
      5: 'keywords',
      6: 'comments',
      8: 'modified_by',
      12: 'created',
      13: 'modified',
    },
  },
  {
    name: '\x05DocumentSummaryInformation',
    formatId: '02d5cdd59c2e1b10939708002b2cf9ae',
    properties: { 2: 'category', 14: 'manager', 15: 'company', 27: 'status' },
  },
];
/** MS-OLEPS 2.15. */
export const PropertyType = { Short: 0x02, Text: 0x1e, WideText: 0x1f, FileTime: 0x40 } as const;
export const CODE_PAGE_PROPERTY = 1;
export const FILE_TIME_EPOCH = Date.UTC(1601, 0, 1);
