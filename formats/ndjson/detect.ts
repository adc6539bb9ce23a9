const OBJECT = /^\{[ \t]*(?:"(?:[^"\\\r\n]|\\.)*"[ \t]*:|\}\s*(?:\{|$))/;
/** Delimited text may start with `[1]`, so what follows the first array counts too. A long one runs past the sample. */
const ARRAY = /^\[(?:"(?:[^"\\\r\n]|\\.)*"|[-+\d.eE, \t]|true|false|null)*\][ \t]*(?:[\r\n]\s*(?:\[|$)|$)/;
const LONG_ARRAY = /^\[[ \t]*(?:"|[-\d][\d.eE+-]*[ \t]*,|true|false|null)[^\r\n]{1000,}/;
/** Objects below such lines are better refused as NDJSON than split at their commas. */
const PREAMBLE = /^(?:(?:#|\/\/|```)[^\r\n]*[\r\n]+)+/;

/** Whether a text starts with a flat array on one line, or with an object whose first key is on that line. */
export function looksLikeNdjson(start: string): boolean {
  return OBJECT.test(start.replace(PREAMBLE, '')) || ARRAY.test(start) || LONG_ARRAY.test(start);
}
