import { InputError } from '@backstage/errors';
import {
  LogQuery,
  plainText,
  toError,
} from '@periscope/plugin-periscope-common';
import { LRUCache } from 'lru-cache';
import { RE2JS } from 're2js';
import { workerTask } from '../../core/workers/workerTask';

const MAX_MATCHES_PER_LINE = 50;
/** The time that a line takes grows with this, as it does with the line's length. */
const MAX_PROGRAM_SIZE = 300;
/**
 * Locating each match can cost a pass over the text, so a pattern's matches are marked only up to a length and a time
 * limit.
 */
const MARKED_CHARACTERS = 4096;
const MARKING_MS = 2;

type Span = [number, number];
/** Gives undefined for a line that does not match. */
type Finder = (line: string) => Span[] | undefined;

export type Search = Pick<LogQuery, 'regex' | 'ignoreCase'> & { grep: string };

/** A read sends the same search with each batch of its lines. */
const compiled = new LRUCache<string, Finder>({ max: 50 });

/** The index of each message that matches, with the places where it does. Throws for a pattern that cannot be used. */
function findMatches(
  search: Search,
  messages: string[],
): Array<[index: number, Span[]]> {
  const { grep, regex, ignoreCase } = search;
  const key = JSON.stringify(search);
  const find =
    compiled.get(key) ?? (regex ? byPattern : byText)(grep, ignoreCase);
  compiled.set(key, find);
  return messages.flatMap((message, index): Array<[number, Span[]]> => {
    const spans = find(plainText(message));
    return spans ? [[index, spans.filter(([start, end]) => end > start)]] : [];
  });
}

export const findMatchesTask = workerTask(__filename, findMatches);

function byText(text: string, ignoreCase?: boolean): Finder {
  const literal = new RegExp(
    text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'),
    ignoreCase ? 'giu' : 'g',
  );
  return line => {
    const spans: Span[] = [];
    literal.lastIndex = 0;
    for (
      let match = literal.exec(line);
      match && spans.length < MAX_MATCHES_PER_LINE;
      match = literal.exec(line)
    ) {
      spans.push([match.index, literal.lastIndex]);
    }
    return spans.length > 0 ? spans : undefined;
  };
}

/** With RE2's rules, under which no pattern takes more than linear time. JavaScript's own can take years. */
function byPattern(source: string, ignoreCase?: boolean): Finder {
  let pattern: RE2JS;
  try {
    pattern = RE2JS.compile(source, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
  } catch (error) {
    throw new InputError(
      `The search is not a regular expression that can be used (${toError(error).message}). ` +
        'The syntax is that of RE2, which has no look-around and no back-references.',
    );
  }
  if (pattern.programSize() > MAX_PROGRAM_SIZE) {
    throw new InputError(
      'The regular expression is too large. Use smaller counts of repetition.',
    );
  }
  return line => {
    if (!pattern.test(line)) {
      return undefined;
    }
    const spans: Span[] = [];
    const matcher = pattern.matcher(line.slice(0, MARKED_CHARACTERS));
    const deadline = performance.now() + MARKING_MS;
    while (matcher.find()) {
      spans.push([matcher.start(), matcher.end()]);
      if (
        spans.length === MAX_MATCHES_PER_LINE ||
        performance.now() > deadline
      ) {
        break;
      }
    }
    return spans;
  };
}
