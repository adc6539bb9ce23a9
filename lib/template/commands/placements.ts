import type { Range } from '../../../formats/model/address.js';
import type { Area } from './design.js';

/** Where a template first and last stands on an output sheet. */
interface Stretch {
  first: number;
  last: number;
}

/** Tells where rows and ranges of a template sheet have gone on one output sheet. */
export class Placements {
  readonly #origin: number;
  readonly #stretches = new Map<Area, Stretch>();

  constructor(origin: number) {
    this.#origin = origin;
  }

  /** The caller moves `last` as the template is used again. */
  track(area: Area | undefined, top: number): Stretch {
    const stretch = (area && this.#stretches.get(area)) ?? { first: top, last: top };
    if (area) this.#stretches.set(area, stretch);
    return stretch;
  }

  /** The rows that the first copy of these takes up, or with `all`, every copy. Undefined if there is none. */
  rows(top: number, bottom: number, all: boolean): [number, number] | undefined {
    let [from, to] = [Infinity, -1];
    for (const [{ range }, { first, last }] of this.#stretches) {
      if (range.bottom < top || range.top > bottom) continue;
      from = Math.min(from, first + Math.max(top, range.top) - range.top);
      to = Math.max(to, (all ? last : first) + Math.min(bottom, range.bottom) - range.top);
    }
    return to < 0 ? undefined : [from, to];
  }

  columns(left: number, right: number): [number, number] | undefined {
    return right < this.#origin ? undefined : [Math.max(0, left - this.#origin), right - this.#origin];
  }

  /** The smallest range around every copy of a range. */
  range({ top, left, bottom, right }: Range): Range | undefined {
    const [rows, columns] = [this.rows(top, bottom, true), this.columns(left, right)];
    return rows && columns && { top: rows[0], left: columns[0], bottom: rows[1], right: columns[1] };
  }
}
