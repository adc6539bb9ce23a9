import type { Protection } from '../../../formats/model/layout.js';
import { checkKeys, type Flag, textUpTo } from '../arguments.js';

/** What may still be done on a protected sheet. Only selecting is allowed by default. */
export interface ProtectionOptions {
  /** Editing pictures and comments. */
  objects?: Flag;
  /** Editing scenarios. */
  scenarios?: Flag;
  /** Formatting cells. */
  format_cells?: Flag;
  /** Sizing and hiding columns. */
  format_columns?: Flag;
  /** Sizing and hiding rows. */
  format_rows?: Flag;
  /** Inserting columns. */
  insert_columns?: Flag;
  /** Inserting rows. */
  insert_rows?: Flag;
  /** Inserting hyperlinks. */
  insert_hyperlinks?: Flag;
  /** Deleting columns. */
  delete_columns?: Flag;
  /** Deleting rows. */
  delete_rows?: Flag;
  /** On by default. */
  select_locked_cells?: Flag;
  /** Sorting unlocked cells. */
  sort?: Flag;
  /** Using the filter buttons. */
  autofilter?: Flag;
  /** Using pivot tables. */
  pivot_tables?: Flag;
  /** On by default. */
  select_unlocked_cells?: Flag;
}

/** Each with its attribute, which says the opposite: that the action is locked. */
const ATTRIBUTES: Record<keyof ProtectionOptions, string> = {
  objects: 'objects',
  scenarios: 'scenarios',
  format_cells: 'formatCells',
  format_columns: 'formatColumns',
  format_rows: 'formatRows',
  insert_columns: 'insertColumns',
  insert_rows: 'insertRows',
  insert_hyperlinks: 'insertHyperlinks',
  delete_columns: 'deleteColumns',
  delete_rows: 'deleteRows',
  select_locked_cells: 'selectLockedCells',
  sort: 'sort',
  autofilter: 'autoFilter',
  pivot_tables: 'pivotTables',
  select_unlocked_cells: 'selectUnlockedCells',
};

/** The verifier of MS-OFFCRYPTO 2.3.7.1, over one byte for each character. */
function passwordHash(password: string): number {
  let hash = 0;
  for (let i = password.length - 1; i >= 0; i--) {
    hash ^= password.charCodeAt(i) & 0xff || password.charCodeAt(i) >> 8;
    hash = ((hash << 1) & 0x7fff) | (hash >> 14);
  }
  return hash ^ password.length ^ 0xce4b;
}

export function toProtection(password: string, options: ProtectionOptions): Protection {
  textUpTo('the password', password, 255);
  checkKeys('protect()', options, Object.keys(ATTRIBUTES));
  const attributes: Record<string, string> = { objects: '1', scenarios: '1' };
  for (const [name, allowed] of Object.entries(options)) {
    if (allowed !== undefined) attributes[ATTRIBUTES[name as keyof ProtectionOptions]] = allowed ? '0' : '1';
  }
  return { passwordHash: password === '' ? undefined : passwordHash(password), attributes };
}
