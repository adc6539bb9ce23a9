import { invalid, type Place, quote, SheetError } from '../../../formats/model/errors.js';
import type { PageSetup } from '../../../formats/model/layout.js';
import type { Row } from '../../../formats/model/row.js';
import type { DocumentProperties } from '../../../formats/model/source.js';
import { editPageText } from './page-text.js';
import { redistribute } from './runs.js';

/** Gives the text to put in place of a template's, or `undefined` to leave it. */
export type TemplateCallback = (text: string) => string | undefined;

/** Characters of text whose answers are remembered, so that the callback sees most texts once. */
const REMEMBERED = 1 << 20;
const MAX_PAGE_TEXT = 255;

/** Passes the text of templates through the user's callback. */
export class TextEditor {
  readonly #callback: TemplateCallback;
  readonly #answers = new Map<string, string>();
  #size = 0;

  constructor(callback: TemplateCallback) {
    if (typeof callback !== 'function') throw invalid('template_callback must be a function');
    this.#callback = callback;
  }

  /** Edits the cells that hold text. `changed` hears the column of each that now reads differently. */
  editRow({ cols, values, details }: Row, changed: (col: number) => void): void {
    for (let i = 0; i < cols.length; i++) {
      const [text, detail] = [values[i], details?.[i]];
      if (typeof text !== 'string' || text === '' || detail?.formula !== undefined) continue;
      const edited = this.#edit(text);
      if (edited === text) continue;
      values[i] = edited;
      changed(cols[i]);
      if (!details || !detail?.runs) continue;
      const texts = redistribute(
        detail.runs.map((run) => run.text),
        edited,
      );
      const runs = detail.runs.map((run, at) => ({ ...run, text: texts[at] })).filter((run) => run.text !== '');
      details[i] = { ...detail, runs: runs.length > 0 ? runs : undefined };
    }
  }

  editPage(page: PageSetup, place: Place): void {
    for (const texts of [page, page.firstPage, page.evenPages]) {
      for (const key of ['header', 'footer'] as const) {
        if (!texts?.[key]) continue;
        const edited = editPageText(texts[key], this.#edit);
        if (edited.length > Math.max(MAX_PAGE_TEXT, texts[key].length)) {
          const reason = `template_callback makes the ${key} ${edited.length} characters long, and Excel allows ${MAX_PAGE_TEXT}`;
          throw new SheetError('FORMAT_LIMIT', reason, place);
        }
        texts[key] = edited;
      }
    }
  }

  editProperties(properties: DocumentProperties): void {
    for (const [key, text] of Object.entries(properties) as [keyof DocumentProperties, string | undefined][]) {
      if (text && key !== 'created' && key !== 'modified') properties[key] = this.#edit(text);
    }
  }

  readonly #edit = (text: string): string => {
    const known = this.#answers.get(text);
    if (known !== undefined) return known;
    const given: unknown = this.#callback(text) ?? text;
    if (typeof given === 'object' || typeof given === 'function') {
      const what = given instanceof Promise ? 'a promise; it cannot be async' : 'an object';
      throw invalid(`template_callback must return text, but for ${quote(text)} it returned ${what}`);
    }
    const answer = String(given);
    this.#size += text.length + answer.length + 64;
    if (this.#size > REMEMBERED) {
      this.#answers.clear();
      this.#size = 0;
    }
    this.#answers.set(text, answer);
    return answer;
  };
}
