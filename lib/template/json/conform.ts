import { quote, quoteAll, SheetError, type Warn } from '../../../formats/model/errors.js';
import { describe } from '../../writer/arguments.js';
import { mistake } from './variables.js';

/** The part of JSON Schema (draft 7) that the format needs. `title` says what is expected, for errors. */
export interface Schema {
  title?: string;
  description?: string;
  $ref?: string;
  type?: string | string[];
  enum?: readonly unknown[];
  pattern?: string;
  anyOf?: Schema[];
  items?: Schema;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | false;
  definitions?: Record<string, Schema>;
}

/** Where a value is in the data. */
export type Path = readonly (string | number)[];

/** A string that has to match this is turned into its number. */
export const NUMERAL = '^[+-]?(\\d+(\\.\\d*)?|\\.\\d+)([eE][+-]?\\d+)?$';

/** `worksheets[0].cells[3][1].format` */
export function pathName(path: Path): string {
  const name = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  return name.replace(/^\./, '') || 'the template';
}

/** Adds a path to the writer's complaint about a value. Other errors pass through. */
export function withPath(error: unknown, path: Path): unknown {
  if (
    !(
      error instanceof SheetError &&
      ['INVALID_ARGUMENT', 'INVALID_FORMULA', 'FORMAT_LIMIT', 'UNKNOWN_SHEET'].includes(error.code)
    )
  )
    return error;
  const code = error.code === 'INVALID_ARGUMENT' ? 'INVALID_TEMPLATE' : error.code;
  return new SheetError(code, `${pathName(path)}: ${error.reason}`);
}

/** Runs a step of writing, and blames its errors on a path. */
export function blaming<T>(path: Path, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw withPath(error, path);
  }
}

function typeOf(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

/**
 * Checks data against a schema, and tidies it in place: numerals become numbers, and keys that are null
 * or unknown are taken out.
 */
export function conform(data: unknown, root: Schema, warn: Warn): void {
  const path: (string | number)[] = [];
  const warned = new Set<string>();
  const targets = new Map(
    Object.entries(root.definitions ?? {}).map(([name, schema]) => [`#/definitions/${name}`, schema]),
  );
  const resolve = (schema: Schema): Schema => (schema.$ref && targets.get(schema.$ref)) || schema;

  /** Looks at the value itself, not at what it holds. */
  function fits(value: unknown, given: Schema): boolean {
    const { type, enum: choices, pattern, anyOf, minItems = 0, maxItems = Infinity } = resolve(given);
    if (anyOf) return anyOf.some((option) => fits(value, option));
    if (choices) return choices.includes(value);
    if (!type?.includes(typeOf(value))) return false;
    if (Array.isArray(value)) return value.length >= minItems && value.length <= maxItems;
    return typeof value !== 'string' || !pattern || new RegExp(pattern).test(value);
  }

  function check(value: unknown, given: Schema): unknown {
    const schema = resolve(given);
    if (!fits(value, schema)) {
      const found = Array.isArray(value) ? `a list of ${value.length}` : describe(value);
      throw mistake(`${pathName(path)}: expected ${schema.title}, not ${found}`);
    }
    const option = schema.anyOf?.find((candidate) => fits(value, candidate));
    if (option) return check(value, option);
    if (typeof value !== 'object' || value === null)
      return schema.pattern === NUMERAL && value !== null ? Number(value) : value;
    if (Array.isArray(value))
      for (let i = 0; i < value.length; i++) value[i] = checkPart(i, value[i], schema.items as Schema);
    else checkKeys(value as Record<string, unknown>, schema);
    return value;
  }

  function checkPart(step: string | number, value: unknown, schema: Schema): unknown {
    path.push(step);
    const tidy = check(value, schema);
    path.pop();
    return tidy;
  }

  function checkKeys(
    object: Record<string, unknown>,
    { properties = {}, required = [], additionalProperties }: Schema,
  ): void {
    for (const key of Object.keys(object)) {
      const schema = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
      if (schema === false && !warned.has(key)) {
        warned.add(key);
        warn(
          'UNKNOWN_KEY',
          `${pathName([...path, key])} is ignored; the keys here are ${quoteAll(Object.keys(properties))}`,
        );
      }
      if (schema === false || object[key] === null) delete object[key];
      else if (schema) object[key] = checkPart(key, object[key], schema);
    }
    const missing = required.find((key) => !Object.hasOwn(object, key));
    if (missing) throw mistake(`${pathName(path)}: the key ${quote(missing)} is missing`);
  }

  check(data, root);
}
