import type { Place } from '../../../formats/model/errors.js';
import type { SheetLayout } from '../../../formats/model/layout.js';
import type { SheetBuilder } from '../sheet-builder.js';

/** What every group of a worksheet's methods stands on. */
export class SheetBase {
  /** @internal */
  readonly builder: SheetBuilder;

  /** @internal */
  constructor(builder: SheetBuilder) {
    this.builder = builder;
  }

  /** The name on the sheet's tab. */
  get_name(): string {
    return this.builder.name;
  }

  /** @internal Throws once the workbook is closed, when a change would be lost. */
  protected get layout(): SheetLayout {
    this.builder.book.checkOpen();
    return this.builder.layout;
  }

  /** @internal */
  protected get place(): Place {
    return this.builder.place();
  }
}
