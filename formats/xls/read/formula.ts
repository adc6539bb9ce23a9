import type { Position } from '../../model/address.js';
import { ERROR_TEXTS } from '../../model/cell.js';
import { damaged } from '../../model/errors.js';
import { BARE_FUTURE_FUNCTION, functionById, USER_DEFINED_FUNCTION } from '../functions.js';
import { Attr, BINARY, Constant, FIRST_BINARY, Ptg, Rank } from '../tokens.js';
import { bit, Fields } from './fields.js';
import { type Origin, referenceText } from './formula-references.js';
import type { Links } from './links.js';

/** Where a formula is used. */
export interface FormulaPlace {
  /** Absent for a defined name. */
  cell?: Position;
  /** It serves many cells, as a shared formula or a rule does. */
  shared?: boolean;
}

interface Expression {
  text: string;
  rank: number;
}

function bracketed({ text, rank }: Expression, least: number): string {
  return rank < least ? `(${text})` : text;
}

/** To the 15 digits that Excel shows. */
function numberText(value: number): string {
  return Number.isFinite(value) ? String(Number(value.toPrecision(15))).toUpperCase() : '#NUM!';
}

function quotedText(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

function errorText(code: number): string {
  return ERROR_TEXTS.get(code) ?? '#N/A';
}

class Decompiler {
  readonly #tokens: Fields;
  /** What tokens keep after the formula's end (2.5.198.103, RgbExtra). */
  readonly #extra: Fields;
  readonly #links: Links;
  readonly #isLegacy: boolean;
  readonly #origin: Origin;
  /** Plain references hold offsets too in a name, and those to other sheets in any formula of many cells. */
  readonly #origin2d: Origin;
  readonly #origin3d: Origin;
  readonly #stack: Expression[] = [];
  /** White space that waits for the next token, opening bracket and closing bracket. */
  readonly #spaces = ['', '', ''];

  constructor(tokens: Fields, extra: Fields, links: Links, { cell, shared }: FormulaPlace) {
    this.#tokens = tokens;
    this.#extra = extra;
    this.#links = links;
    this.#isLegacy = tokens.legacyText !== undefined;
    this.#origin = cell ?? 'name';
    this.#origin2d = cell ? undefined : 'name';
    this.#origin3d = cell && !shared ? undefined : this.#origin;
  }

  text(): string {
    while (this.#tokens.remaining > 0) {
      const token = this.#tokens.u8();
      if (token < Ptg.Array) this.#readBase(token);
      else this.#readClassed(Ptg.Array | (token & 0x1f));
    }
    if (this.#stack.length !== 1) throw damaged("a formula's tokens do not make one expression");
    return this.#stack[0].text.trim();
  }

  #readBase(token: number): void {
    const tokens = this.#tokens;
    const binary = BINARY[token - FIRST_BINARY];
    if (binary) {
      const [[left, right], [sign, rank]] = [this.#pop(2), binary];
      this.#push(bracketed(left, rank) + this.#space() + sign + bracketed(right, rank + 1), rank);
    } else if (token === Ptg.Uplus || token === Ptg.Uminus) {
      this.#push(this.#space() + (token === Ptg.Uplus ? '+' : '-') + bracketed(this.#pop(1)[0], Rank.Sign), Rank.Sign);
    } else if (token === Ptg.Percent)
      this.#push(`${bracketed(this.#pop(1)[0], Rank.Percent)}${this.#space()}%`, Rank.Percent);
    else if (token === Ptg.Paren) this.#operand(`${this.#space(1)}(${this.#pop(1)[0].text}${this.#space(2)})`);
    else if (token === Ptg.MissArg) this.#operand('');
    else if (token === Ptg.Str) this.#operand(quotedText(tokens.shortText()));
    else if (token === Ptg.Attr) this.#readAttribute();
    else if (token === Ptg.Err) this.#operand(errorText(tokens.u8()));
    else if (token === Ptg.Bool) this.#operand(tokens.u8() ? 'TRUE' : 'FALSE');
    else if (token === Ptg.Int) this.#operand(String(tokens.u16()));
    else if (token === Ptg.Num) this.#operand(numberText(tokens.f64()));
    else throw damaged('a formula has an unknown token');
  }

  #readClassed(token: number): void {
    const tokens = this.#tokens;
    switch (token) {
      case Ptg.Array:
        tokens.skip(7);
        this.#operand(this.#arrayConstant());
        break;
      case Ptg.Func:
        this.#call(tokens.u16(), undefined);
        break;
      case Ptg.FuncVar: {
        const count = tokens.u8() & 0x7f;
        this.#call(tokens.u16(), count);
        break;
      }
      case Ptg.Name:
        this.#operand(this.#links.name(tokens));
        break;
      case Ptg.NameX:
        this.#operand(this.#links.externalName(tokens));
        break;
      case Ptg.Ref:
      case Ptg.Area:
        this.#operand(referenceText(tokens, token === Ptg.Area, this.#origin2d));
        break;
      case Ptg.RefN:
      case Ptg.AreaN:
        this.#operand(referenceText(tokens, token === Ptg.AreaN, this.#origin));
        break;
      case Ptg.RefErr:
      case Ptg.AreaErr:
        referenceText(tokens, token === Ptg.AreaErr, undefined);
        this.#operand('#REF!');
        break;
      case Ptg.Ref3d:
      case Ptg.Area3d:
      case Ptg.RefErr3d:
      case Ptg.AreaErr3d: {
        const prefix = this.#links.sheetPrefix(tokens);
        const reference = referenceText(tokens, token === Ptg.Area3d || token === Ptg.AreaErr3d, this.#origin3d);
        this.#operand(prefix === undefined ? '#REF!' : prefix + (token >= Ptg.RefErr3d ? '#REF!' : reference));
        break;
      }
      // The rest only announce a reference expression, whose own tokens follow.
      case Ptg.MemArea:
        tokens.skip(6);
        if (this.#extra.remaining > 0) this.#extra.skip(this.#extra.u16() * (this.#isLegacy ? 6 : 8));
        break;
      case Ptg.MemErr:
      case Ptg.MemNoMem:
        tokens.skip(6);
        break;
      case Ptg.MemFunc:
      case Ptg.MemAreaN:
      case Ptg.MemNoMemN:
        tokens.skip(2);
        break;
      default:
        throw damaged('a formula has an unknown token');
    }
  }

  /** Most attributes are hints for evaluation, which leave no text (2.5.198.33 to .41). */
  #readAttribute(): void {
    const [kind, data] = [this.#tokens.u8(), this.#tokens.u16()];
    if (kind & Attr.Choose) this.#tokens.skip((data + 1) * 2);
    else if (kind & Attr.Sum) this.#apply('SUM', this.#pop(1));
    else if (kind & Attr.Space && (data & 0xff) < 6) {
      this.#spaces[(data & 0xff) >>> 1] += (bit(data, 0) ? '\n' : ' ').repeat(data >>> 8);
    }
  }

  #call(id: number, count: number | undefined): void {
    if (id === USER_DEFINED_FUNCTION && count) {
      const [name, ...args] = this.#pop(count);
      this.#apply(
        name.text.replace(/_xlfn\.(\S+)/i, (whole, bare) => (BARE_FUTURE_FUNCTION.test(bare) ? bare : whole)),
        args,
      );
      return;
    }
    const known = functionById(id);
    if (!known) throw damaged('a formula calls an unknown function');
    this.#apply(known.name, this.#pop(count ?? known.minArgs));
  }

  #apply(name: string, args: Expression[]): void {
    const list = args.map(({ text, rank }) => (rank === Rank.Union ? `(${text})` : text)).join(',');
    this.#operand(`${this.#space(1)}${name}(${list}${this.#space(2)})`);
  }

  /** 2.5.198.59, PtgExtraArray. Before Excel 97 the sizes are not one less, and 0 columns means 256. */
  #arrayConstant(): string {
    const extra = this.#extra;
    const [columns, rows] = this.#isLegacy ? [extra.u8() || 256, extra.u16()] : [extra.u8() + 1, extra.u16() + 1];
    const constant = (): string => {
      const type = extra.u8();
      if (type === Constant.Text) return quotedText(this.#isLegacy ? extra.shortText() : extra.text());
      const value = extra.take(8);
      if (type === Constant.Number) return numberText(value.readDoubleLE());
      if (type === Constant.Boolean) return value[0] ? 'TRUE' : 'FALSE';
      return type === Constant.Error ? errorText(value[0]) : '""';
    };
    return `{${Array.from({ length: rows }, () => Array.from({ length: columns }, constant).join(',')).join(';')}}`;
  }

  #space(kind = 0): string {
    const space = this.#spaces[kind];
    this.#spaces[kind] = '';
    return space;
  }

  #operand(text: string): void {
    this.#push(this.#space() + text, Rank.Operand);
  }

  #push(text: string, rank: number): void {
    this.#stack.push({ text, rank });
  }

  #pop(count: number): Expression[] {
    if (count > this.#stack.length) throw damaged('a formula lacks an operand');
    return this.#stack.splice(this.#stack.length - count);
  }
}

/** Reads `size` bytes of tokens, and any array constants after them, as text without `=` (MS-XLS 2.2.2). */
export function formulaText(fields: Fields, size: number, links: Links, place: FormulaPlace): string {
  return new Decompiler(new Fields([fields.take(size)], fields.legacyText), fields, links, place).text();
}
