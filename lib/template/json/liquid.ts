import { setImmediate } from 'node:timers/promises';
import { types } from 'node:util';
import {
  CaptureTag,
  Context,
  type Emitter,
  evalToken,
  ForTag,
  Liquid,
  LiquidError,
  Output,
  Parser,
  RawTag,
  type Template,
  type Token,
  type TopLevelToken,
  TypeGuards,
  toValueSync,
  type ValueToken,
} from 'liquidjs';
import { checkSignal, messageOf, quote, SheetError, type Warn, withPlace } from '../../../formats/model/errors.js';
import { addHelpers } from './helpers.js';
import { JsonParser, lineAt } from './parser.js';
import { Encoded, mistake, simplified, textOf } from './variables.js';

export interface LiquidSettings {
  /** In milliseconds. */
  timeLimit: number;
  /** In bytes. */
  memoryLimit: number;
  warn: Warn;
  signal?: AbortSignal;
}

/** Liquid counts characters and list items alike, and an item takes this much. */
const BYTES_PER_ITEM = 8;
const STEPS_BETWEEN_PAUSES = 50_000;
const FILE_TAGS = ['include', 'render', 'layout'];
const TIME_WITHOUT_ZONE = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:[\d.]+)?$/;

/** Takes all that tags write as variables. Only the template's own text, sent to `parser`, is JSON. */
class JsonEmitter implements Emitter {
  readonly buffer = '';
  readonly parser: JsonParser;

  constructor(parser: JsonParser) {
    this.parser = parser;
  }

  write(value: unknown): void {
    this.parser.insert(value);
  }
}

/** Tells the template's text from its variables, and warns of variables that are missing. */
class TemplateParser extends Parser {
  readonly #warn: Warn;

  constructor(liquid: Liquid, warn: Warn) {
    super(liquid);
    this.#warn = warn;
  }

  override parseToken(token: TopLevelToken, rest: TopLevelToken[]): ReturnType<Parser['parseToken']> {
    if (TypeGuards.isTagToken(token) && FILE_TAGS.includes(token.name)) {
      throw mistake(`a template cannot read files, so there is no tag ${quote(token.name)}`, token.getPosition()[0]);
    }
    const part = super.parseToken(token, rest);
    if (TypeGuards.isHTMLToken(token)) asJson(part, token.getContent(), token.begin + token.trimLeft);
    else if (part instanceof RawTag) asJson(part, part.render(), token.end);
    else if (part instanceof ForTag) this.#watch(part, part.collection);
    else if (part instanceof Output && !part.value.filters.some(({ name }) => name === 'default')) {
      this.#watch(part, part.value.initial.postfix[0]);
    }
    return part;
  }

  #watch(part: Template, variable: Token | ValueToken | undefined): void {
    if (!TypeGuards.isPropertyAccessToken(variable)) return;
    const render = part.render.bind(part);
    part.render = (context, emitter) => {
      if (toValueSync(evalToken(variable, context)) === undefined) {
        const reason = `${quote(variable.getText())} has no value, so it counts as empty; give it, or add "| default: ''"`;
        this.#warn('MISSING_VARIABLE', reason, { line: variable.getPosition()[0] });
        part.render = render;
      }
      return render(context, emitter);
    };
  }
}

function asJson(part: Template, text: string, start: number): void {
  part.render = (_, emitter) =>
    emitter instanceof JsonEmitter ? emitter.parser.text(text, start) : emitter.write(text);
}

/** Liquid's own leaves what it captures out of the memory limit. */
class CountedCaptureTag extends CaptureTag {
  override *render(context: Context): Generator<unknown, void, string> {
    const emitter = {
      buffer: '',
      write(value: unknown): void {
        const text = textOf(value);
        context.memoryLimit.use(text.length);
        this.buffer += text;
      },
    };
    const captured = yield this.liquid.renderer.renderTemplates(this.templates, context, emitter);
    Object.assign(context.bottom(), { [this.variable]: captured });
  }
}

class Variables extends Context {
  override readProperty(...[holder, key]: Parameters<Context['readProperty']>): unknown {
    const value = super.readProperty(holder, key);
    // Liquid would run a generator as if it were a part of the template, and never leave an asynchronous one.
    if (typeof value?.then === 'function' || types.isGeneratorObject(value) || value?.[Symbol.asyncIterator]) {
      throw mistake(`${quote(String(key))} is a promise, a generator or a stream; give its values, as an array`);
    }
    return simplified(value);
  }
}

function createLiquid(): Liquid {
  const liquid = new Liquid({
    templates: {},
    strictFilters: true,
    ownPropertyOnly: true,
    timezoneOffset: 0,
    locale: 'en-US',
  });
  type Filter = (this: unknown, ...args: unknown[]) => string;
  const { json, date } = liquid.filters as Record<string, Filter>;
  for (const name of ['json', 'jsonify']) {
    liquid.registerFilter(name, function (value: unknown, ...args: unknown[]) {
      return new Encoded(value, () => json.call(this, value, ...args));
    });
  }
  // Liquid would read such a time in the machine's zone.
  liquid.registerFilter('date', function (value: unknown, ...args: unknown[]) {
    return date.call(this, typeof value === 'string' && TIME_WITHOUT_ZONE.test(value) ? `${value}Z` : value, ...args);
  });
  liquid.registerTag('capture', CountedCaptureTag);
  addHelpers(liquid);
  return liquid;
}

/** Runs Liquid's nested generators. Its own runners never let timers or signals in. */
async function run(root: Iterator<unknown, unknown, unknown>, signal: AbortSignal | undefined): Promise<void> {
  const stack = [root as Generator];
  let [last, failed]: [unknown, boolean] = [undefined, false];
  for (let steps = 1; stack.length > 0; steps++) {
    const current = stack[stack.length - 1];
    try {
      const step: IteratorResult<unknown> = failed ? current.throw(last) : current.next(last);
      if (step.done) stack.pop();
      [last, failed] = [step.value, false];
      if (types.isGeneratorObject(last)) stack.push(last);
    } catch (error) {
      stack.pop();
      [last, failed] = [error, true];
    }
    if (steps % STEPS_BETWEEN_PAUSES === 0) checkSignal(await setImmediate(signal));
  }
  if (failed) throw last;
}

function overMemory({ memoryLimit }: LiquidSettings): SheetError {
  return new SheetError(
    'LIMIT_EXCEEDED',
    `the template needs over ${memoryLimit} bytes; raise memory_limit if you trust it`,
  );
}

function explained(error: unknown, template: string, settings: LiquidSettings): unknown {
  const [cause, line] =
    error instanceof LiquidError ? [error.originalError ?? error, lineAt(template, error.token.begin)] : [error];
  if (cause instanceof SheetError) return withPlace(cause, { line });
  const reason = messageOf(cause).replace(/, line:\d+, col:\d+$/, '');
  if (reason === 'memory alloc limit exceeded') return withPlace(overMemory(settings), { line });
  if (reason !== 'template render limit exceeded')
    return new SheetError('INVALID_TEMPLATE', reason, { line }, { cause });
  return new SheetError(
    'LIMIT_EXCEEDED',
    `the template ran for over ${settings.timeLimit} ms; raise time_limit if you trust it`,
    { line },
  );
}

/** Runs a Liquid template and gives the JSON data that it spells. */
export async function processLiquid(template: string, vars: object, settings: LiquidSettings): Promise<unknown> {
  const { timeLimit, memoryLimit, warn, signal } = settings;
  // The template's own cells are in memory already, so a long template is not refused for its length.
  let left = memoryLimit + template.length * BYTES_PER_ITEM;
  const parser = new JsonParser(template, (bytes) => {
    left -= bytes;
    if (left < 0) throw overMemory(settings);
  });
  try {
    const liquid = createLiquid();
    const parts = new TemplateParser(liquid, warn).parse(template);
    const limits = { renderLimit: timeLimit, memoryLimit: memoryLimit / BYTES_PER_ITEM };
    const context = new Variables(vars, liquid.options, limits, { liquid });
    await run(liquid.renderer.renderTemplates(parts, context, new JsonEmitter(parser)), signal);
    return parser.end();
  } catch (error) {
    throw explained(error, template, settings);
  }
}
