import type { Row, RowProps } from '../model/row.js';

/** Settings given to a row that may have been written to before. */
export interface RowSettings extends RowProps {
  /** Earlier settings stay unless these name them. Otherwise all are replaced. */
  amends?: boolean;
  /** The row's cells that have no style take `style`. */
  restyles?: boolean;
}

/** What a row's settings are after two writes. */
export function laterSettings(
  earlier: RowSettings | undefined,
  later: RowSettings | undefined,
): RowSettings | undefined {
  return earlier && later?.amends ? { ...earlier, ...later, amends: earlier.amends } : (later ?? earlier);
}

/** The row as it is stored. */
export function withSettingsApplied(row: Row): Row {
  const { amends: _amends, restyles, ...props }: RowSettings = row.props ?? {};
  return { ...row, props, styles: restyles ? row.styles.map((style) => style || (props.style ?? 0)) : row.styles };
}
