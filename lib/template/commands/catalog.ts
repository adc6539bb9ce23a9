import { quote, quoteAll, SheetError } from '../../../formats/model/errors.js';
import { type Block, dynamicBlock, staticBlock } from './block.js';
import type { SheetDesign } from './design.js';

export function badCommand(reason: string): SheetError {
  return new SheetError('INVALID_COMMAND', reason);
}

/** A sheet's marked templates, compiled once for all runs. */
export interface CompiledSheet {
  design: SheetDesign;
  blocks: ReadonlyMap<string, Block>;
}

export function compileSheet(design: SheetDesign): CompiledSheet {
  return { design, blocks: new Map([...design.areas].map(([name, area]) => [name, staticBlock(design, area)])) };
}

/** The templates of one sheet during one run, as `#select` and `#template` have left them. */
export class Catalog {
  readonly design: SheetDesign;
  readonly #marked: Map<string, Block>;
  readonly #defined = new Map<string, Block>();

  constructor({ design, blocks }: CompiledSheet) {
    this.design = design;
    this.#marked = new Map(blocks);
  }

  get(name: string): Block {
    const block = this.#defined.get(name) ?? this.#marked.get(name);
    if (block) return block;
    throw this.#unknown(name, new Set([...this.#marked.keys(), ...this.#defined.keys()]));
  }

  /** `#select name c1 c2 ...` */
  select([name = '', ...list]: readonly string[]): void {
    const area = this.design.areas.get(name);
    if (!area) throw this.#unknown(name, this.#marked.keys());
    const width = area.range.right - area.range.left + 1;
    const isList = list.length > 0 && list.every((column) => /^-?\d+$/.test(column));
    const outside = isList && list.find((column) => Number(column) < 1 || Number(column) > width);
    if (outside) throw badCommand(`the template ${quote(name)} has columns 1 to ${width}, and no column ${outside}`);
    this.#marked.set(
      name,
      staticBlock(this.design, area, isList ? list.map((column) => Number(column) - 1) : undefined),
    );
  }

  /** `#template name rows s1 s2 ...` Returns how many styles were left over. */
  define([name = '', rows = '', ...names]: readonly string[]): number {
    const height = /^\d+$/.test(rows) ? Number(rows) : 0;
    if (name === '' || name.startsWith('#') || height < 1 || names.length < height) {
      throw badCommand('#template takes a name, a number of rows, and a style for each cell');
    }
    const { styles } = this.design;
    const cells = names.map((style) => {
      const cell = styles.get(style);
      if (cell) return cell;
      const reason = `the sheet ${quote(this.design.name)} has no style ${quote(style)}; its styles are ${quoteAll(styles.keys())}`;
      throw new SheetError('UNKNOWN_TEMPLATE', reason);
    });
    const width = Math.floor(cells.length / height);
    this.#defined.set(name, dynamicBlock(this.design, name, cells.slice(0, width * height), width));
    return cells.length - width * height;
  }

  #unknown(name: string, known: Iterable<string>): SheetError {
    const reason = `the sheet ${quote(this.design.name)} has no template ${quote(name)}; its templates are ${quoteAll(known)}`;
    return new SheetError('UNKNOWN_TEMPLATE', reason);
  }
}
