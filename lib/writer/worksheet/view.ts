import { parseCell } from '../../../formats/model/address.js';
import type { ColumnSpan } from '../../../formats/model/layout.js';
import { MAX_ROW_HEIGHT } from '../../../formats/model/limits.js';
import { charactersToWidth } from '../../../formats/model/units.js';
import type { RowSettings } from '../../../formats/spool/row-settings.js';
import { type Flag, integerIn, numberIn } from '../arguments.js';
import { type ColorValue, toColor } from '../colors.js';
import { changeColumns } from '../columns.js';
import { Format, type OptionalFormat } from '../format.js';
import { type AtCell, type AtColumns, type AtRange, atCell, atColumns, atRange } from './notation.js';
import { PageMethods } from './page.js';
import { type ProtectionOptions, toProtection } from './protection.js';

/** What follows the height in `set_row` and the width in `set_column`. Whatever is left out stays as it was. */
export type LineSettings = [
  format?: OptionalFormat,
  hidden?: Flag | null,
  level?: number | null,
  collapsed?: Flag | null,
];

const MAX_WIDTH = 255;
const MAX_LEVEL = 7;
/** A split is stored in twips from the window's corner, so the row numbers and column letters count. */
const SPLIT = { top: 255, perPoint: 20, left: 390, perCharacter: 113.879 };

/** The methods of a worksheet that set how it appears on screen. They may be called at any time. */
export class ViewMethods extends PageMethods {
  /** Makes this the sheet that is shown on opening. */
  activate(): void {
    this.select();
    const { book } = this.builder;
    book.activeSheet = book.sheets.indexOf(this.builder);
  }

  /** Selects the sheet's tab along with the active one. */
  select(): void {
    this.layout.view.selected = true;
    this.builder.visibility = 'visible';
  }

  /** Hides the sheet. One sheet must stay visible. */
  hide(): void {
    this.layout.view.selected = false;
    this.builder.visibility = 'hidden';
  }

  /** Hides the sheet so that Excel's own menu does not offer to show it. */
  very_hidden(): void {
    this.hide();
    this.builder.visibility = 'veryHidden';
  }

  /** Makes this the leftmost tab in view. */
  set_first_sheet(): void {
    const { book } = this.builder;
    book.checkOpen();
    book.firstSheet = book.sheets.indexOf(this.builder);
  }

  /** Colours the sheet's tab. */
  set_tab_color(color: ColorValue): void {
    this.layout.view.tabColor = this.builder.placing(() => toColor(color, this.builder.book.palette));
  }

  /** Guards the locked cells against editing. The password is easily removed, and encrypts nothing. */
  protect(password?: string | null, options: ProtectionOptions = {}): void {
    this.layout.protection = this.builder.placing(() => toProtection(password ?? '', options));
  }

  /** Puts column A on the right, for Arabic and Hebrew. */
  right_to_left(on: Flag = true): void {
    this.layout.view.rightToLeft = Boolean(on);
  }

  /** Shows cells that hold 0 as empty. */
  hide_zero(on: Flag = true): void {
    this.layout.view.zeros = !on;
  }

  /** Hides the row numbers and column letters on screen. */
  hide_row_col_headers(on: Flag = true): void {
    this.layout.view.headings = !on;
  }

  /** Selects a cell or a range. The corner given first is the active cell. */
  set_selection(...args: AtCell | AtRange): void {
    const [range] = atRange<[]>(this.builder, args);
    const first = args.length === 1 ? parseCell(args[0].split(':')[0]) : { row: args[0], col: args[1] };
    this.layout.view.selection = { range, active: first ?? { row: range.top, col: range.left } };
  }

  /** A row's height in points, the format of its cells that have none, and its place in an outline. */
  set_row(row: number, height?: number | null, ...settings: LineSettings): void {
    this.builder.checkPosition(row, 0);
    const points = numberIn('a row height', height ?? 0, 0, MAX_ROW_HEIGHT, this.place);
    const props: RowSettings = { ...this.#lineSettings(height, settings), amends: true };
    if (points > 0) Object.assign(props, { height: points, customHeight: true });
    if (props.style !== undefined) props.restyles = true;
    this.builder.setRowProps(row, props);
  }

  /** Columns' width in characters, the format of cells written there without one, and their place in an outline. */
  set_column(...args: AtColumns<[width?: number | null, ...LineSettings]>): void {
    const [first, last, width, ...settings] = atColumns(this.builder, args);
    const characters = numberIn('a column width', width ?? 0, 0, MAX_WIDTH, this.place);
    const change: Partial<ColumnSpan> = this.#lineSettings(width, settings);
    if (characters > 0) change.width = charactersToWidth(characters);
    this.layout.columns = changeColumns(this.layout.columns, first, last, change);
  }

  /** Whether outline symbols show, whether they stand below and right of their groups, and automatic styles. */
  outline_settings(visible: Flag = 1, symbols_below: Flag = 1, symbols_right: Flag = 1, auto_style: Flag = 0): void {
    this.layout.outline = {
      visible: Boolean(visible),
      summaryBelow: Boolean(symbols_below),
      summaryRight: Boolean(symbols_right),
      autoStyle: Boolean(auto_style),
    };
  }

  /** Keeps the rows above and the columns left of a cell in view. The rest scrolls from `top_row` and `left_col`. */
  freeze_panes(...args: AtCell<[top_row?: number, left_col?: number]> | [row: number]): void {
    if (typeof args[0] === 'number') args[1] ??= 0;
    const [y, x, topRow = y, leftCol = x] = atCell(this.builder, args as AtCell<[number?, number?]>);
    this.builder.checkPosition(topRow, leftCol);
    this.layout.view.panes = y > 0 || x > 0 ? { frozen: true, y, x, topRow, leftCol } : undefined;
  }

  /** Splits the window into panes that scroll apart, `y` points down and `x` characters across. */
  thaw_panes(y: number, x = 0, top_row = 0, left_col = 0): void {
    this.builder.checkPosition(top_row, left_col);
    const down = numberIn('the height of a pane', y, 0, 1600, this.place) && SPLIT.top + y * SPLIT.perPoint;
    const across = numberIn('the width of a pane', x, 0, 280, this.place) && SPLIT.left + x * SPLIT.perCharacter;
    const panes = { frozen: false, y: Math.trunc(down), x: Math.trunc(across), topRow: top_row, leftCol: left_col };
    this.layout.view.panes = y > 0 || x > 0 ? panes : undefined;
  }

  /** Shows the sheet at 10 to 400 percent. Printing is not affected. */
  set_zoom(percent = 100): void {
    this.layout.view.zoom = Math.trunc(numberIn('the zoom', percent, 10, 400, this.place));
  }

  /** Only what is given. A size of 0 hides. */
  #lineSettings(size: unknown, [format, hidden, level, collapsed]: LineSettings): Omit<ColumnSpan, 'first' | 'last'> {
    const given = (value: unknown): boolean => value !== undefined && value !== null;
    return {
      ...(format && { style: Format.checked(format, this.builder.book).slot }),
      ...((given(hidden) || size === 0) && { hidden: Boolean(hidden) || size === 0 }),
      ...(given(level) && { level: integerIn('an outline level', level, 0, MAX_LEVEL, this.place) }),
      ...(given(collapsed) && { collapsed: Boolean(collapsed) }),
    };
  }
}
