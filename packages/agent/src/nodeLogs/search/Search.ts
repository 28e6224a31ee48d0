import { StringDecoder } from 'node:string_decoder';
import { RE2JS } from 're2js';
import { messageOf } from '../../log';
import { MAX_LINE_BYTES } from '../lines/LineJoiner';
import { LogRequest } from '../logRequest';
import { RequestError } from '../RequestError';
import { Format, recordPattern } from './recordPattern';
import { requiredTexts } from './requiredTexts';

const MAX_PROGRAM_SIZE = 300;

/**
 * A copy of the portal's pattern, which a test compares it with. The agent's image has none of the portal's packages.
 */
export const TERMINAL_CODE =
  // eslint-disable-next-line no-control-regex
  /\x1b(?:\[([0-9;:]{0,100})m|\[[0-?]{0,100}[ -/]{0,4}[@-~]|\][^\x07\x1b]{0,2100}(?:\x07|\x1b\\)|[ -/]{0,2}[0-Z\\^-~])/g;

type Query = Pick<LogRequest, 'grep' | 'regex' | 'ignoreCase'>;

/** The portal's search: ripgrep finds where lines may match, and then each of those is tested as the portal will. */
export class Search {
  /** Undefined if every line must be sent: see `LineWriter`. */
  static of({ grep, regex, ignoreCase = false }: Query): Search | undefined {
    if (!grep) {
      return undefined;
    }
    if (!regex) {
      const escaped = grep.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&');
      const literal = new RegExp(escaped, ignoreCase ? 'iu' : '');
      return new Search(literal, [grep], ignoreCase);
    }
    const expression = compile(grep, ignoreCase);
    const mayIgnoreCase = ignoreCase || /\(\?[a-zA-Z-]*i/.test(grep);
    return expression.test('')
      ? undefined
      : new Search(expression, requiredTexts(grep), mayIgnoreCase);
  }

  readonly #patterns = new Map<Format, string | undefined>();

  private constructor(
    private readonly exact: { test(text: string): boolean },
    private readonly texts: string[],
    private readonly ignoreCase: boolean,
  ) {}

  /** Takes a line's bytes, as Latin-1. */
  readonly matches = (bytes: string): boolean =>
    this.exact.test(decode(bytes).replace(TERMINAL_CODE, ''));

  patternFor(format: Format): string | undefined {
    if (!this.#patterns.has(format)) {
      const pattern = recordPattern(this.texts, this.ignoreCase, format);
      this.#patterns.set(format, pattern);
    }
    return this.#patterns.get(format);
  }
}

function compile(source: string, ignoreCase: boolean): RE2JS {
  let expression: RE2JS;
  try {
    expression = RE2JS.compile(source, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
  } catch (error) {
    throw new RequestError(400, `grep: ${messageOf(error)}`);
  }
  if (expression.programSize() > MAX_PROGRAM_SIZE) {
    throw new RequestError(400, 'grep: the regular expression is too large');
  }
  return expression;
}

function decode(bytes: string): string {
  if (bytes.length > MAX_LINE_BYTES) {
    const kept = Buffer.from(bytes.slice(0, MAX_LINE_BYTES), 'latin1');
    return new StringDecoder().write(kept);
  }
  return /[\x80-\xff]/.test(bytes)
    ? Buffer.from(bytes, 'latin1').toString()
    : bytes;
}
