/** Formula tokens (MS-XLS 2.5.198.25, Ptg). Those from 0x20 come in three classes, and these are the reference ones. */
export const Ptg = {
  Exp: 0x01,
  Union: 0x10,
  Range: 0x11,
  Uplus: 0x12,
  Uminus: 0x13,
  Percent: 0x14,
  Paren: 0x15,
  MissArg: 0x16,
  Str: 0x17,
  Attr: 0x19,
  Err: 0x1c,
  Bool: 0x1d,
  Int: 0x1e,
  Num: 0x1f,
  Array: 0x20,
  Func: 0x21,
  FuncVar: 0x22,
  Name: 0x23,
  Ref: 0x24,
  Area: 0x25,
  MemArea: 0x26,
  MemErr: 0x27,
  MemNoMem: 0x28,
  MemFunc: 0x29,
  RefErr: 0x2a,
  AreaErr: 0x2b,
  RefN: 0x2c,
  AreaN: 0x2d,
  MemAreaN: 0x2e,
  MemNoMemN: 0x2f,
  NameX: 0x39,
  Ref3d: 0x3a,
  Area3d: 0x3b,
  RefErr3d: 0x3c,
  AreaErr3d: 0x3d,
} as const;

/** The kinds of PtgAttr (2.5.198.33 to .41). */
export const Attr = { Volatile: 0x01, If: 0x02, Choose: 0x04, Goto: 0x08, Sum: 0x10, Space: 0x40 } as const;
/** The type of a value in an array constant (2.5.192, SerAr). */
export const Constant = { Number: 0x01, Text: 0x02, Boolean: 0x04, Error: 0x10 } as const;

/** How tightly each kind of expression binds. */
export const Rank = {
  Compare: 1,
  Join: 2,
  Add: 3,
  Multiply: 4,
  Power: 5,
  Percent: 6,
  Sign: 7,
  Union: 8,
  Intersect: 9,
  Range: 10,
  Operand: 11,
} as const;

export const FIRST_BINARY = 0x03;
/** The binary operators with their ranks, in the order of their tokens from `FIRST_BINARY`. */
export const BINARY: readonly (readonly [string, number])[] = [
  ['+', Rank.Add],
  ['-', Rank.Add],
  ['*', Rank.Multiply],
  ['/', Rank.Multiply],
  ['^', Rank.Power],
  ['&', Rank.Join],
  ...['<', '<=', '=', '>=', '>', '<>'].map((sign) => [sign, Rank.Compare] as const),
  [' ', Rank.Intersect],
  [',', Rank.Union],
  [':', Rank.Range],
];
