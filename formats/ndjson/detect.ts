const OBJECT = /^\{[ \t]*(?:"(?:[^"\\\r\n]|\\.)*"[ \t]*:|\}\s*(?:\{|$))/;
/** Delimited text may start with `[1]`, so what follows the first array counts too. A long one runs past the sample. */
const ARRAY = /^\[(?:"(?:[^"\\\r\n]|\\.)*"|[-+\d.eE, \t]|true|false|null)*\][ \t]*(?:[\r\n]\s*(?:\[|$)|$)/;
const LONG_ARRAY = /^\[[ \t]*(?:"|[-\d][\d.eE+-]*[ \t]*,|true|false|null)[^\r\n]{1000,}/;

/** Whether a text starts with a flat array on one line, or with an object whose first key is on that line. */
export function looksLikeNdjson(start: string): boolean {
  return OBJECT.test(start) || ARRAY.test(start) || LONG_ARRAY.test(start);
}
