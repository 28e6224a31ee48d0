import { isUtf8 } from 'node:buffer';
import { Span } from '../../../core/kubernetes/masking/secretsInText';

/** Anything shorter occurs in ordinary text by chance. */
export const MIN_SEARCHED_LENGTH = 6;
/** A line of a certificate or a file. Shorter ones are mostly syntax. */
const MIN_LINE_LENGTH = 12;
const MAX_FORMS = 200_000;
const MAX_FORM_CHARACTERS = 64 * 1024 * 1024;
const MAX_COMPARED_CHARACTERS = 200_000_000;
/** The cost of reading one character, counted against the search's work limit. */
const READING_COST = 4;

const BASE64_CHARACTER = /[A-Za-z0-9+/=]/;

/** The plain text behind a value that may be base64. */
export function decoded(text: string): string | undefined {
  const compact = text.replace(/\s/g, '');
  const bytes = Buffer.from(compact, 'base64');
  return compact && !/[^A-Za-z0-9+/=]/.test(compact) && isUtf8(bytes)
    ? bytes.toString()
    : undefined;
}

/** A text as it is, and as templates escape it. */
export function escapedForms(plain: string): string[] {
  const json = JSON.stringify(plain).slice(1, -1);
  const inUrl = encodeURIComponent(Buffer.from(plain).toString());
  const hex = (char: string): string => char.charCodeAt(0).toString(16);
  const forms = new Set([
    plain,
    json,
    // As Go escapes them, in toJson and urlquery.
    json.replace(/[<>&]/g, char => `\\u00${hex(char)}`),
    inUrl,
    inUrl
      .replaceAll('%20', '+')
      .replace(/[!'()*]/g, char => `%${hex(char).toUpperCase()}`),
    plain.replaceAll("'", "''"),
  ]);
  return [...forms];
}

/** Finds known secrets in text, in the forms that templates give them. Past its limits, it treats all text as secret. */
export class SecretSearch {
  /** By a hash of their first characters, so that a text is read once however many there are. */
  readonly #forms = new Map<number, Map<string, { isBase64: boolean }>>();
  #count = 0;
  #characters = 0;
  #compared = 0;
  #findsEverything = false;

  get findsEverything(): boolean {
    return this.#findsEverything;
  }

  /** For when some secrets cannot be known. */
  findEverything(): void {
    this.#findsEverything = true;
  }

  add(secret: string): void {
    const plain = secret.trim();
    if (plain.length < MIN_SEARCHED_LENGTH || this.#findsEverything) {
      return;
    }
    escapedForms(plain).forEach(form => this.#addForm(form, false));
    // Indenting, or a block scalar, changes what is between the lines.
    for (const [line] of plain.matchAll(/\S.*/g)) {
      if (line.length >= MIN_LINE_LENGTH) {
        this.#addForm(line.trimEnd(), false);
      }
    }
    // Inside longer base64, a secret has one of three encodings. Each form keeps only the characters that the secret
    // alone decides.
    for (const offset of [0, 1, 2]) {
      const bytes = Buffer.concat([Buffer.alloc(offset), Buffer.from(plain)]);
      const [from, to] = [offset, bytes.length].map(n => (n * 4) / 3);
      const form = bytes
        .toString('base64')
        .slice(Math.ceil(from), Math.floor(to));
      this.#addForm(form, true);
    }
  }

  /** Spans may overlap. */
  find(text: string): Span[] {
    const spans: Span[] = [];
    let base64End = 0;
    this.#compared += text.length * READING_COST;
    this.#findsEverything ||= this.#compared > MAX_COMPARED_CHARACTERS;
    for (
      let at = 0;
      at + MIN_SEARCHED_LENGTH <= text.length && !this.#findsEverything;
      at++
    ) {
      const alike = this.#forms.get(hashAt(text, at));
      if (!alike) {
        continue;
      }
      for (const [form, { isBase64 }] of alike) {
        const last = form.length - 1;
        const mayMatch =
          text[at + last] === form[last] &&
          text[at + (last >> 1)] === form[last >> 1];
        this.#compared += mayMatch ? form.length + 100 : 4;
        if (!mayMatch || !text.startsWith(form, at)) {
          continue;
        }
        if (!isBase64) {
          spans.push([at, at + form.length]);
        } else if (at >= base64End) {
          // The base64 characters at the edges of the match hold some of the secret's bits.
          const run = base64RunAt(text, at);
          spans.push(run);
          base64End = run[1];
        }
      }
      this.#findsEverything = this.#compared > MAX_COMPARED_CHARACTERS;
    }
    return this.#findsEverything && text ? [[0, text.length]] : spans;
  }

  #addForm(form: string, isBase64: boolean): void {
    if (form.length < MIN_SEARCHED_LENGTH || this.#findsEverything) {
      return;
    }
    const hash = hashAt(form, 0);
    const alike = this.#forms.get(hash) ?? new Map();
    // A match as base64 hides more, so it takes precedence.
    if (!alike.has(form) || (isBase64 && !alike.get(form).isBase64)) {
      this.#forms.set(hash, alike.set(form, { isBase64 }));
      this.#characters += form.length;
      this.#findsEverything =
        ++this.#count > MAX_FORMS || this.#characters > MAX_FORM_CHARACTERS;
    }
  }
}

function hashAt(text: string, at: number): number {
  let hash = 0;
  for (let i = at; i < at + MIN_SEARCHED_LENGTH; i++) {
    hash = (Math.imul(hash, 131) + text.charCodeAt(i)) & 0x3fffffff;
  }
  return hash;
}

function base64RunAt(text: string, at: number): Span {
  let [start, end] = [at, at];
  while (
    start > 0 &&
    text[start - 1] !== '=' &&
    BASE64_CHARACTER.test(text[start - 1])
  ) {
    start--;
  }
  while (end < text.length && BASE64_CHARACTER.test(text[end])) {
    end++;
  }
  return [start, end];
}
