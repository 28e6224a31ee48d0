import {
  AliasEvent,
  Event,
  EVENT_ID,
  MappingEvent,
  SCALAR_STYLE,
  ScalarEvent,
  SequenceEvent,
} from 'js-yaml';
import { applyTag } from './applyTag';
import { isJsonMap, Json, JsonMap, kubernetesNumber } from './json';
import { Budget, MAX_MANIFEST_DEPTH } from './limits';
import { Locator, ManifestError, ManifestLimitError } from './ManifestError';
import { ParsedSource, scalarText, TOO_DEEP } from './parseSource';
import { keyText, resolvePlain, Scalar } from './scalars';

const MAX_WARNINGS = 20;
/** Merges nested in merges copy their keys again at each level, with or without an alias. */
const MERGED_KEY_COST = 32;

/** An anchored value, with the size and depth that each alias of it adds. */
interface Anchored {
  value: Json;
  size: number;
  height: number;
}

/**
 * Builds one document's value as kubectl does. js-yaml's own constructor cannot: in kubectl a merge overrides the keys
 * before it, and a repeated key is no error. An alias shares its anchor's value, so values must not be changed.
 */
export class ValueBuilder {
  readonly warnings: Array<{ line: number; message: string }> = [];
  /** The line on which each map begins, down to the depth of a List's items. */
  readonly lines = new Map<Json, number>();

  readonly #text: string;
  readonly #events: Event[];
  readonly #locator: Locator;
  readonly #anchors = new Map<string, Anchored>();
  #next = 0;
  #offset = 0;
  #size = 0;
  #deepest = 0;

  constructor(
    parsed: ParsedSource,
    firstLine: number,
    private readonly budget: Budget,
  ) {
    this.#text = parsed.text;
    this.#events = parsed.events;
    this.#locator = new Locator(parsed.text, firstLine);
  }

  build(): Json {
    let value: Json = null;
    for (let count = 0; this.#next < this.#events.length; count++) {
      this.#next++;
      const found = this.#value(0);
      this.#next++;
      if (count === 0) {
        value = found;
      } else if (found !== null) {
        throw this.#error('kubectl ignores what follows "...". Use --- there.');
      }
    }
    return value;
  }

  #value(depth: number): Json {
    const value = this.#node(depth);
    if (typeof value === 'number' && !Number.isFinite(value)) {
      throw this.#error(
        'JSON has no infinity or NaN. Put the value in quotes.',
      );
    }
    return typeof value === 'number' || typeof value === 'bigint'
      ? kubernetesNumber(value)
      : value;
  }

  #node(depth: number): Json {
    const event = this.#events[this.#next++] as
      AliasEvent | MappingEvent | ScalarEvent | SequenceEvent;
    const anchor =
      event.anchorStart >= 0 &&
      this.#text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) {
      this.#offset = event.anchorStart;
      return this.#expand(anchor || '', depth);
    }
    if (!anchor) {
      return this.#content(event, depth);
    }

    this.#anchors.delete(anchor);
    const [sizeBefore, deepestBefore] = [this.#size, this.#deepest];
    this.#deepest = depth;
    const value = this.#content(event, depth);
    const [size, height] = [this.#size - sizeBefore, this.#deepest - depth];
    this.#anchors.set(anchor, { value, size, height });
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return value;
  }

  #expand(anchor: string, depth: number): Json {
    const anchored = this.#anchors.get(anchor);
    if (!anchored) {
      throw this.#error(
        'this alias names no finished anchor above it. If it is text that begins with *, put it in quotes.',
      );
    }
    this.#reach(depth + anchored.height);
    this.#size += anchored.size;
    this.#spend(anchored.size);
    return anchored.value;
  }

  #spend(expansion: number): void {
    this.budget.aliasExpansion -= expansion;
    if (this.budget.aliasExpansion < 0) {
      throw new ManifestLimitError(
        "the file's aliases and merges expand to more than 10 MiB. Use fewer.",
        this.#locator.at(this.#offset),
      );
    }
  }

  #content(
    event: MappingEvent | ScalarEvent | SequenceEvent,
    depth: number,
  ): Json {
    this.#size += 4;
    if (event.type === EVENT_ID.SCALAR) {
      return this.#scalar(event);
    }
    this.#offset = event.start;
    this.#reach(depth + 1);
    if (event.type === EVENT_ID.MAPPING) {
      return this.#map(depth + 1);
    }
    const items: Json[] = [];
    while (!this.#closes()) {
      items.push(this.#value(depth + 1));
    }
    return items;
  }

  #scalar(event: ScalarEvent): Scalar {
    this.#offset = Math.max(this.#offset, event.tagStart, event.valueStart);
    const text = scalarText(this.#text, event);
    this.#size += text.length;
    if (!text.isWellFormed()) {
      throw this.#error('an escape here is half of a character.');
    }
    if (event.tagStart >= 0) {
      const tag = this.#text.slice(event.tagStart, event.tagEnd);
      const { value, errorMessage, warning } = applyTag(tag, text);
      if (errorMessage) {
        throw this.#error(errorMessage);
      }
      this.#warn(warning);
      return value;
    }
    if (event.style !== SCALAR_STYLE.PLAIN) {
      return text;
    }
    if (
      text &&
      /^:[,\]}]/.test(this.#text.slice(event.valueEnd, event.valueEnd + 2))
    ) {
      throw this.#error(
        'a colon before a comma or a bracket is ambiguous. Add quotes, or a space.',
      );
    }
    return resolvePlain(text);
  }

  #map(depth: number): JsonMap {
    const line = depth <= 3 ? this.#locator.at(this.#offset).line : undefined;
    const entries = new Map<string, Json | undefined>();
    const written = new Set<string>();
    while (!this.#closes()) {
      const event = this.#events[this.#next];
      const plain =
        event.type === EVENT_ID.SCALAR && event.style === SCALAR_STYLE.PLAIN
          ? this.#text.slice(event.valueStart, event.valueEnd)
          : undefined;
      const key = this.#key(plain, depth);
      if (plain === '<<') {
        // Earlier maps in a list win.
        for (const map of this.#merged(depth).toReversed()) {
          const copied = Object.entries(map);
          this.#spend(copied.length * MERGED_KEY_COST);
          copied.forEach(([k, value]) => entries.set(k, value));
        }
        continue;
      }
      if (written.has(key)) {
        this.#warn('this key is repeated, and its last value wins.');
      }
      written.add(key);
      entries.set(key, this.#value(depth));
    }
    // Assignment would treat the key __proto__ as the prototype, so use fromEntries.
    const map = Object.fromEntries(entries);
    if (line) {
      this.lines.set(map, line);
    }
    return map;
  }

  #key(plain: string | undefined, depth: number): string {
    const node = this.#node(depth);
    const key = typeof node === 'object' ? undefined : keyText(node);
    if (key === undefined) {
      throw this.#error(
        isJsonMap(node)
          ? 'a key cannot be a map. If {{ }} is a template, render it first.'
          : 'this cannot be a key. Put it in quotes.',
      );
    }
    if (typeof node !== 'string' && plain !== undefined && plain !== key) {
      this.#warn(
        'this key is read as a number or a boolean, which changes its spelling. Put it in quotes.',
      );
    }
    return key;
  }

  #merged(depth: number): JsonMap[] {
    const isList = this.#events[this.#next].type === EVENT_ID.SEQUENCE;
    const value = this.#value(depth - 1);
    const maps = isList && Array.isArray(value) ? value : [value];
    if (!maps.every(isJsonMap)) {
      throw this.#error('<< takes a map, or a list of maps.');
    }
    return maps;
  }

  /** Consumes the end of the current list or map, if that is the next event. */
  #closes(): boolean {
    const closes = this.#events[this.#next].type === EVENT_ID.POP;
    this.#next += closes ? 1 : 0;
    return closes;
  }

  #reach(depth: number): void {
    if (depth > MAX_MANIFEST_DEPTH) {
      throw new ManifestLimitError(TOO_DEEP, this.#locator.at(this.#offset));
    }
    this.#deepest = Math.max(this.#deepest, depth);
  }

  #warn(message: string | undefined): void {
    if (message && this.warnings.length < MAX_WARNINGS) {
      const { line } = this.#locator.at(this.#offset);
      this.warnings.push({ line, message: `Line ${line}: ${message}` });
    }
  }

  #error(reason: string): ManifestError {
    return new ManifestError(reason, this.#locator.at(this.#offset));
  }
}
