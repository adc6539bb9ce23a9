import { BORDER_STYLES, FILL_PATTERNS } from '../../../formats/model/style.js';

/** `mediumDashDot` is `medium_dash_dot`, and `gray125` is `gray_125`. */
function snakeCase(name: string): string {
  return name.replace(/[A-Z]|\d+/g, (part) => `_${part.toLowerCase()}`);
}

/** In the order of the writer's numbers. */
export const BORDER_NAMES: readonly string[] = BORDER_STYLES.map(snakeCase);
export const PATTERN_NAMES: readonly string[] = FILL_PATTERNS.map(snakeCase);

/** The order of `border` and `border_color`. */
export const SIDES = ['left', 'right', 'top', 'bottom'] as const;
