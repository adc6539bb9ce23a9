import {
  type Context,
  evalToken,
  type FilterImplOptions,
  Hash,
  type Liquid,
  Tag,
  type TagToken,
  type TopLevelToken,
  type ValueToken,
} from 'liquidjs';
import { quote, quoteAll } from '../../../formats/model/errors.js';
import type { JsonFormat } from './description.js';
import { mistake } from './variables.js';

type Call = ThisParameterType<Extract<FilterImplOptions, (...args: never[]) => unknown>>;

/** Liquid gives `name: value` as a pair, which only the tokens tell from a variable that is a list. */
function splitArguments({ token }: Call, args: unknown[]): [unknown[], Record<string, unknown>] {
  const isNamed = (_: unknown, i: number): boolean => Array.isArray(token.args[i]);
  return [args.filter((arg, i) => !isNamed(arg, i)), Object.fromEntries(args.filter(isNamed) as [string, unknown][])];
}

/** Adds the tag `format` and the filters `format`, `c` and `merge`. */
export function addHelpers(liquid: Liquid): void {
  const formats = new Map<unknown, JsonFormat>();

  function formatOf(base: unknown, changes: JsonFormat): JsonFormat {
    if (base == null || (typeof base === 'object' && !Array.isArray(base))) return { ...base, ...changes };
    if (formats.has(base)) return { ...formats.get(base), ...changes };
    throw mistake(
      `there is no format ${quote(String(base))}; those defined so far are ${quoteAll([...formats.keys()].map(String))}`,
    );
  }

  function cell(
    [contents, base, given]: unknown[],
    { type = given, formula, ...changes }: Record<string, unknown>,
  ): object {
    const format = formatOf(base, changes);
    return { contents, type, formula, format: Object.keys(format).length > 0 ? format : undefined };
  }

  class FormatTag extends Tag {
    readonly #name: ValueToken;
    readonly #properties: Hash;

    constructor(token: TagToken, rest: TopLevelToken[], engine: Liquid) {
      super(token, rest, engine);
      this.#name = this.tokenizer.readValueOrThrow();
      this.#properties = new Hash(this.tokenizer);
      this.tokenizer.skipBlank();
      if (!this.tokenizer.end()) throw mistake("write a format as {% format 'name', bold: true, size: 12 %}");
    }

    *render(context: Context): Generator<unknown, void, JsonFormat> {
      const name = yield evalToken(this.#name, context);
      formats.set(name, yield this.#properties.render(context));
    }
  }

  liquid.registerTag('format', FormatTag);
  liquid.registerFilter('format', function (base: unknown, ...args: unknown[]) {
    return formatOf(base, splitArguments(this, args)[1]);
  });
  liquid.registerFilter('c', function (contents: unknown, ...args: unknown[]) {
    const [positional, named] = splitArguments(this, args);
    return cell([contents, ...positional], named);
  });
  liquid.registerFilter('merge', function (range: unknown, ...args: unknown[]) {
    return { range, ...cell(...splitArguments(this, args)) };
  });
}
