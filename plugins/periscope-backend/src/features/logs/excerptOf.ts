import {
  isLogLine,
  LogEvent,
  LogLine,
  plainText,
} from '@periscope/plugin-periscope-common';

export const MAX_LINE_LENGTH = 4000;
export const MAX_EXCERPT_LENGTH = 100_000;
const MAX_PROBLEMS = 20;

export interface LogExcerpt {
  lines: LogLine[];
  truncated: boolean;
  problems: string[];
}

/** The last `count` lines, or as many as fit. Read one more than that, so that it is known whether there are more. */
export function excerptOf(events: LogEvent[], count: number): LogExcerpt {
  const all = events.filter(isLogLine);
  const lines: LogLine[] = [];
  let room = MAX_EXCERPT_LENGTH;
  for (const line of all.slice(-count).reverse().map(shorten)) {
    room -= line.message.length;
    if (room < 0) {
      break;
    }
    lines.push(line);
  }
  return {
    lines: lines.reverse(),
    truncated:
      lines.length < all.length ||
      lines.some(({ cut }) => cut) ||
      events.some(event => 'hasMore' in event && event.hasMore),
    problems: problemsIn(events),
  };
}

function shorten(line: LogLine): LogLine {
  const message = plainText(line.message);
  return message.length > MAX_LINE_LENGTH
    ? {
        ...line,
        message: message.slice(0, MAX_LINE_LENGTH).toWellFormed(),
        cut: true,
      }
    : { ...line, message };
}

function problemsIn(events: LogEvent[]): string[] {
  const problems = events.flatMap(event => {
    if (!('text' in event)) {
      return [];
    }
    if (event.notice === 'empty') {
      return `No lines. ${event.text}`;
    }
    const { cluster, namespace, pod, container, text } = event;
    const where = [cluster, namespace, pod, container].filter(Boolean);
    return where.length > 0 ? `${where.join('/')}: ${text}` : text;
  });
  const untold = problems.splice(MAX_PROBLEMS).length;
  return untold > 0 ? [...problems, `And ${untold} more.`] : problems;
}
