import { TERMINAL_CODE } from '@periscope/plugin-periscope-common';
import { CSSProperties } from 'react';

const MAX_SPANS = 2000;
const HUES = [
  '#808080',
  '#f22',
  '#0b2',
  '#db0',
  '#37f',
  '#d3d',
  '#0bc',
  '#aaa',
];

const EMPHASES: Record<number, CSSProperties> = {
  1: { fontWeight: 'bold' },
  3: { fontStyle: 'italic' },
  4: { textDecoration: 'underline' },
  22: { fontWeight: undefined },
  23: { fontStyle: undefined },
  24: { textDecoration: undefined },
};

export interface Span {
  text: string;
  style: CSSProperties;
  isMatch: boolean;
}

/** The first `length` characters of a line, cut where its colours change and where the search matches. */
export function spansOf(
  message: string,
  matches: Array<[number, number]>,
  length: number,
): Span[] {
  const spans: Span[] = [];
  const edges = matches.flat();
  let style: CSSProperties = {};
  let offset = 0;
  const add = (text: string): void => {
    const start = offset;
    const end = Math.min(start + text.length, length);
    for (const edge of [...edges.filter(e => e > start && e < end), end]) {
      const from = offset;
      if (edge > from) {
        const isMatch = matches.some(([a, b]) => a <= from && from < b);
        spans.push({
          text: text.slice(from - start, edge - start),
          style,
          isMatch,
        });
        offset = edge;
      }
    }
  };

  let at = 0;
  for (const code of message.matchAll(TERMINAL_CODE)) {
    if (offset >= length || spans.length >= MAX_SPANS) {
      break;
    }
    add(message.slice(at, code.index));
    style = code[1] === undefined ? style : restyle(style, code[1]);
    at = code.index + code[0].length;
  }
  add(message.slice(at).replace(TERMINAL_CODE, ''));
  return spans;
}

function restyle(before: CSSProperties, parameters: string): CSSProperties {
  const codes = parameters.replace('2::', '2:').split(/[;:]/).map(Number);
  let style = before;
  while (codes.length > 0) {
    const code = codes.shift() ?? 0;
    style = code === 0 ? {} : { ...style, ...effectOf(code, codes) };
  }
  return style;
}

/** Takes from `rest` the numbers that belong to the code. */
function effectOf(code: number, rest: number[]): CSSProperties {
  const [group, digit] = [Math.floor(code / 10), code % 10];
  if (![3, 4, 9, 10].includes(group)) {
    return EMPHASES[code] ?? {};
  }
  const colour = digit === 8 ? extendedColour(rest) : HUES[digit];
  // Mixed with the page's own colours, so that any is readable in both themes.
  return group % 3 === 0
    ? {
        color:
          colour && `color-mix(in srgb, ${colour} 45%, var(--bui-fg-primary))`,
      }
    : {
        background: colour && `color-mix(in srgb, ${colour} 25%, transparent)`,
      };
}

function extendedColour(rest: number[]): string {
  if (rest.shift() === 2) {
    return `rgb(${rest.splice(0, 3).join(' ')})`;
  }
  const index = rest.shift() ?? 0;
  if (index < 16) {
    return HUES[index % 8];
  }
  const levels =
    index >= 232
      ? Array<number>(3).fill(8 + (index - 232) * 10)
      : [36, 6, 1].map(step => (Math.floor((index - 16) / step) % 6) * 51);
  return `rgb(${levels.join(' ')})`;
}
