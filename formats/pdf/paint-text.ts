import { STACKED } from '../model/style.js';
import { type Box, type Canvas, overlaps } from './canvas.js';
import { type Content, extentOf, PADDING, type Side } from './cell-text.js';
import { heightOf, LINE_PITCH, type Line, paintLine, spread, widthOf } from './lines.js';

/** A cell's text, and where it goes. */
export interface PlacedText {
  content: Content;
  lines: Line[];
  side: Side;
  indent: number;
  /** What the text is aligned in: its cell, merge or run of cells. */
  box: Box;
  /** What it may cover: the box and any empty neighbours. */
  bounds: Box;
}

const SHARE = { left: 0, center: 0.5, right: 1 };
const VERTICAL_SHARE = { top: 0, justify: 0, center: 0.5, distributed: 0.5, bottom: 1 };
/** Between a cell's top or bottom edge and its lines. */
const LEADING = 0.4;

/** Paints the lines that fall within `visible`. */
export function paintText(canvas: Canvas, placed: PlacedText, visible: Box): void {
  const { content, lines, side, indent, box, bounds } = placed;
  const { rotation, vertical } = content.style.alignment;
  const [width, height] = extentOf(lines, rotation);
  const room = box.width - 2 * PADDING - indent;
  const left = box.x + PADDING + (side === 'right' ? 0 : side === 'left' ? indent : indent / 2);
  const spare = box.height - 2 * LEADING - height;
  // Wrapped text that is too tall shows its beginning.
  const top = box.y + LEADING + (spare < 0 && lines.length > 1 ? 0 : spare * VERTICAL_SHARE[vertical]);
  const block = { x: left + (room - width) * SHARE[side], y: top, width, height };
  if (!overlaps(block, visible)) return;

  const paint = (): void => {
    if (rotation === 0) paintLevel(canvas, placed, { x: left, y: top, width: room, height: spare + height }, visible);
    else paintTurned(canvas, placed, block);
  };
  const sticksOut = block.x < bounds.x || block.x + width > bounds.x + bounds.width || spare < -2 * LEADING;
  const slanted = Math.abs(rotation) % 90 !== 0 && rotation !== STACKED;
  if (!sticksOut) paint();
  else {
    canvas.isolated(() => {
      canvas.clip(slanted ? { ...bounds, x: block.x, width } : bounds);
      paint();
    });
  }
}

function paintLevel(canvas: Canvas, { content, lines, side, bounds }: PlacedText, area: Box, visible: Box): void {
  const { horizontal, vertical } = content.style.alignment;
  const spare = lines.length > 1 ? Math.max(0, area.height - heightOf(lines)) : 0;
  const gap = spare > 0 && (vertical === 'justify' || vertical === 'distributed') ? spare / (lines.length - 1) : 0;
  const bottom = Math.min(bounds.y + bounds.height, visible.y + visible.height);
  let y = gap > 0 ? bounds.y + LEADING : area.y;
  for (const line of lines) {
    if (y >= bottom) break;
    const spreads = horizontal === 'distributed' || (horizontal === 'justify' && line.broken);
    const shown = spreads ? spread(line, area.width) : line;
    const next = y + line.size * LINE_PITCH;
    if (next > visible.y) paintLine(canvas, shown, area.x + (area.width - shown.width) * SHARE[side], y);
    y = next + gap;
  }
}

/** Turns the lines about the middle of `block`. */
function paintTurned(canvas: Canvas, { content, lines }: PlacedText, block: Box): void {
  const { rotation, vertical } = content.style.alignment;
  const radians = rotation === STACKED ? 0 : (rotation * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  const share = rotation === STACKED ? 0.5 : rotation > 0 ? 1 - VERTICAL_SHARE[vertical] : VERTICAL_SHARE[vertical];
  const width = widthOf(lines);
  canvas.isolated(() => {
    canvas.transform(cos, -sin, sin, cos, block.x + block.width / 2, block.y + block.height / 2);
    let y = -heightOf(lines) / 2;
    for (const line of lines) {
      paintLine(canvas, line, (width - line.width) * share - width / 2, y);
      y += line.size * LINE_PITCH;
    }
  });
}
