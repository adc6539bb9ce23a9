import { joinFormula, renameSheets, splitFormula } from '../../../formats/formula/references.js';
import { moveRange } from '../../../formats/model/address.js';
import { quote } from '../../../formats/model/errors.js';
import type { Hyperlink } from '../../../formats/model/layout.js';
import { MAX_PAGE_BREAKS } from '../../../formats/model/limits.js';
import { warnNotCarried } from '../../writer/copy.js';
import type { SheetBuilder } from '../../writer/sheet-builder.js';
import { type Block, moveImage, type Rule } from './block.js';
import type { SheetDesign } from './design.js';
import { bindFormula } from './formulas.js';
import { Placements } from './placements.js';
import { RuleRanges } from './rule-ranges.js';
import { finishLayout, movedPanes, startLayout } from './sheet-layout.js';
import { RowStamp, type StampContext } from './stamp.js';
import { addTables, closesEmptyTable } from './tables.js';
import type { TextReader } from './text-values.js';

interface BoundBlock {
  stamps: RowStamp[];
  hyperlinks: Hyperlink[];
  stretch: { last: number };
  /** It brings more than cells. */
  hasExtras: boolean;
}

/** A sheet of the output, which grows by one block at a time. */
export class OutputSheet {
  readonly builder: SheetBuilder;
  readonly design: SheetDesign;
  readonly placements: Placements;
  /** Where the next block goes. */
  nextRow = 0;
  readonly #context: StampContext;
  readonly #bound = new WeakMap<Block, BoundBlock>();
  readonly #rules = new Map<Rule, RuleRanges>();
  readonly #lost = new Set<string>();

  constructor(design: SheetDesign, context: StampContext) {
    this.builder = context.sheet;
    this.design = design;
    this.placements = new Placements(design.origin);
    this.#context = context;
    startLayout(this.builder, design, context.styleOf);
  }

  append(block: Block, values: readonly unknown[], reader: TextReader | undefined): void {
    const bound = this.#bound.get(block) ?? this.#bind(block);
    const top = this.nextRow;
    const { stamps } = bound;
    for (let i = 0; i < stamps.length; i++) stamps[i].stamp(top + i, values, reader);
    bound.stretch.last = top;
    this.nextRow += stamps.length;
    if (bound.hasExtras) this.#addExtras(block, bound, top);
  }

  finish(): void {
    const { builder, design } = this;
    finishLayout(builder, design, this.placements);
    addTables(builder, design.layout.tables, this.placements, this.#context.tables);
    builder.layout.conditionalFormats = this.#appliedRules(design.layout.conditionalFormats, 'conditional formats');
    builder.layout.validations = this.#appliedRules(design.layout.validations, 'validations');
    warnNotCarried(builder.book, [...design.lost, ...this.#lost], builder.name);
  }

  #bind(block: Block): BoundBlock {
    const { area, rows, merges, hyperlinks, images, rules } = block;
    if (area && closesEmptyTable(area, this.design.layout.tables, this.placements, this.nextRow)) this.nextRow++;
    const bound = {
      stamps: rows.map((row) => new RowStamp(row, this.#context)),
      hyperlinks: hyperlinks.map((link) => this.#bindLink(link)),
      stretch: this.placements.track(area, this.nextRow),
      hasExtras: [merges, hyperlinks, images, rules].some((list) => list.length) || rows.some((row) => row.breakAfter),
    };
    this.#bound.set(block, bound);
    // Panes stand before the rows in a file, which may go out before the sheet is finished.
    this.builder.layout.view.panes = movedPanes(this.design, this.placements);
    return bound;
  }

  #bindLink(link: Hyperlink): Hyperlink {
    if (link.target || !link.location) return link;
    const { home } = this.#context;
    const renamed = renameSheets(link.location, new Map([[home.name.toLowerCase(), this.builder.name]]));
    const scope = {
      ...this.#context,
      home: { ...home, name: '' },
      find: (name: string) => (name === this.builder.name ? { ...home, name } : { name, origin: 0 }),
    };
    return { ...link, location: joinFormula(bindFormula(splitFormula(renamed), -home.origin, scope)) };
  }

  #addExtras(block: Block, { hyperlinks }: BoundBlock, top: number): void {
    const { layout, book } = this.builder;
    for (const merge of block.merges) layout.merges.push(moveRange(merge, top, 0));
    for (const image of block.images) layout.images.push(moveImage(image, top, 0));
    for (const link of hyperlinks) {
      if (layout.hyperlinks.length >= book.format.maxHyperlinks) this.#lost.add('hyperlinks past the limit of a sheet');
      else this.builder.addHyperlink({ ...link, range: moveRange(link.range, top, 0) });
    }
    for (let i = 0; i < block.rows.length; i++) {
      if (!block.rows[i].breakAfter) continue;
      if (layout.page.rowBreaks.length < MAX_PAGE_BREAKS) layout.page.rowBreaks.push(top + i + 1);
      else this.#lost.add(`page breaks past Excel's limit of ${MAX_PAGE_BREAKS}`);
    }
    for (const { rule, ranges } of block.rules) {
      const gathered = this.#rules.get(rule) ?? new RuleRanges();
      this.#rules.set(rule, gathered);
      for (const range of ranges) gathered.add(range, top);
    }
  }

  #appliedRules<T extends Rule>(rules: readonly T[], kind: string): T[] {
    return rules.flatMap((rule) => {
      const gathered = this.#rules.get(rule);
      const applied = gathered ? gathered.apply(rule, this.#context, this.builder.book.maxRows - 1) : [];
      if (!applied) this.#lost.add(`${kind} that refer to cells the output lacks, such as ${quote(rule.formulas[0])},`);
      for (const formula of applied?.[0]?.formulas ?? []) this.#context.needs.allOf(formula, this.design.name);
      return applied ?? [];
    });
  }
}
