import { Checksum, HEADERS, orders } from '../../fixtures/sample/orders.mjs';

export const MS_PER_DAY = 86_400_000;
/** The serial of 1970-01-01. */
export const UNIX_EPOCH = 25_569;

export function* withHeader(count) {
  yield HEADERS;
  yield* orders(count);
}

/**
 * A checksum that takes a `Date` or luxon `DateTime` as its serial number. Numbers are nudged off the halves
 * that it rounds at, since programs save 15, 16 or 17 digits of them.
 */
export class Digest extends Checksum {
  add(value) {
    if (typeof value === 'number') super.add(value + 1e-7);
    else if (typeof value === 'object' && value !== null) this.add(value.valueOf() / MS_PER_DAY + UNIX_EPOCH);
    else super.add(value);
  }
}

export function checksumOf(table) {
  const checksum = new Digest();
  for (const values of table) for (const value of values) checksum.add(value);
  return String(checksum);
}

/** The rows above the items in the main job's report. */
export const REPORT_HEAD = [
  ['Paid orders'],
  ['Amounts are in euros, after discount'],
  [],
  ['Order', 'Date', 'Customer', 'City', 'Description', 'Quantity', 'Price', 'Discount', 'Amount'],
];
