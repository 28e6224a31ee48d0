import { Json, JsonMap } from '@periscope/plugin-periscope-common';
import { Pacer } from '../Pacer';
import { endOfString } from './endOfString';

/** Even the densest JSON of this length parses in a few milliseconds. */
export const SLICE_LENGTH = 64 * 1024;
/** Of lists and maps that are longer than a slice. Each level scans its text again. */
const MAX_DEPTH = 64;

const [QUOTE, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = [
  ...'",[]{}',
].map(char => char.charCodeAt(0));

export class TooMuchJsonError extends Error {}

/**
 * Gives what `parse` would for the whole text, but hands it a slice at a time and lets other requests run in between.
 * A worker thread cannot do this: receiving its result would hold the event loop as long as parsing does.
 *
 * Throws a `TooMuchJsonError` beyond `maxValues`, since a few bytes of JSON can cost a hundred in memory.
 */
export async function parseInSlices(
  text: string,
  maxValues: number,
  parse: (text: string) => Json = JSON.parse,
): Promise<Json> {
  const pacer = new Pacer();

  /** The places of the commas between a list's or a map's own members, no closer to each other than a slice needs. */
  async function cutsIn(whole: string): Promise<number[]> {
    const cuts = [0];
    let [depth, values, lastComma, pauseAt] = [0, 0, 0, 0];
    const endMember = (at: number): void => {
      const lastCut = cuts[cuts.length - 1];
      if (at - lastCut > SLICE_LENGTH && lastComma > lastCut) {
        cuts.push(lastComma);
      }
      lastComma = at;
    };
    for (let at = 0; at < whole.length; at++) {
      const code = whole.charCodeAt(at);
      if (code === QUOTE) {
        at = endOfString(whole, at);
      } else if (code === OPEN_LIST || code === OPEN_MAP) {
        depth++;
        values++;
      } else if (code === CLOSE_LIST || code === CLOSE_MAP) {
        depth--;
      } else if (code === COMMA) {
        values++;
        if (depth === 1) {
          endMember(at);
        }
      }
      if (values > maxValues) {
        throw new TooMuchJsonError(`it has more than ${maxValues} values`);
      }
      if (at > pauseAt) {
        pauseAt = at + SLICE_LENGTH;
        await pacer.pauseIfDue();
      }
    }
    endMember(whole.length - 1);
    return [...cuts, whole.length - 1];
  }

  async function parseValue(padded: string, depth: number): Promise<Json> {
    const whole = withoutPadding(padded);
    const [open, close] = [whole[0], whole.at(-1)];
    if (whole.length <= SLICE_LENGTH || (open !== '[' && open !== '{')) {
      return parse(whole);
    }
    if (depth > MAX_DEPTH) {
      throw new TooMuchJsonError(`it nests more than ${MAX_DEPTH} levels deep`);
    }
    if (close !== (open === '[' ? ']' : '}')) {
      throw new SyntaxError('A list or a map is not closed');
    }
    const cuts = await cutsIn(whole);
    const list: Json[] = [];
    const map: JsonMap = {};
    for (let i = 1; i < cuts.length; i++) {
      const members = withoutPadding(whole.slice(cuts[i - 1] + 1, cuts[i]));
      if (!members && cuts.length > 2) {
        throw new SyntaxError('A comma is followed by no value');
      }
      // What is longer than a slice is a single member.
      if (members.length <= SLICE_LENGTH && open === '[') {
        (parse(`[${members}]`) as Json[]).forEach(item => list.push(item));
      } else if (members.length <= SLICE_LENGTH) {
        Object.entries(parse(`{${members}}`) as JsonMap).forEach(entry =>
          setOwn(map, ...entry),
        );
      } else if (open === '[') {
        list.push(await parseValue(members, depth + 1));
      } else {
        const colon = members.indexOf(':', endOfString(members, 0));
        const key = members[0] === '"' && JSON.parse(members.slice(0, colon));
        if (colon < 0 || typeof key !== 'string') {
          throw new SyntaxError('A member of a map has no key');
        }
        setOwn(map, key, await parseValue(members.slice(colon + 1), depth + 1));
      }
      await pacer.pauseIfDue();
    }
    return open === '[' ? list : map;
  }

  return parseValue(text, 0);
}

/** JSON has fewer kinds of white space than `trim` removes. */
function withoutPadding(text: string): string {
  const trimmed = text.trim();
  const start = text.length - text.trimStart().length;
  if (
    /[^ \t\r\n]/.test(text.slice(0, start) + text.slice(start + trimmed.length))
  ) {
    throw new SyntaxError('Unexpected white space');
  }
  return trimmed;
}

function setOwn(map: JsonMap, key: string, value: Json | undefined): void {
  if (key === '__proto__') {
    // An assignment would replace the map's prototype.
    Object.defineProperty(map, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  } else {
    map[key] = value;
  }
}
