import type { Anchor, Comment } from './layout.js';
import type { Color } from './style.js';

/** How a comment's box looks, where its writer has said. */
export interface CommentBox {
  /** Opposite corners, whose offsets lie within their cells. */
  from: Anchor;
  to: Anchor;
  /** In pixels. */
  width: number;
  height: number;
  color?: Color;
  font?: string;
  /** In points. */
  fontSize?: number;
}

/** Readers give no box. Without one, a comment stands beside its cell and is sized to its text. */
export interface BoxedComment extends Comment {
  box?: CommentBox;
}

/** Excel's own, in pixels. */
export const COMMENT_SIZE = { width: 128, height: 74 };
export const COMMENT_FONT = { name: 'Tahoma', size: 8 };

const LINE_LENGTH = 22;
const [MIN_LINES, MAX_LINES] = [4, 40];

/** The rows of default height that a box of the default width needs for its text. */
export function commentRows(text: string): number {
  const lines = text.split('\n').reduce((sum, line) => sum + Math.max(1, Math.ceil(line.length / LINE_LENGTH)), 0);
  return Math.min(Math.max(MIN_LINES, lines), MAX_LINES);
}
