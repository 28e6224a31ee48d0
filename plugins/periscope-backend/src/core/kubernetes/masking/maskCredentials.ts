import { Json, SECRET_MASK } from '@periscope/plugin-periscope-common';
import { mapScalars, Role, Scalar } from './mapScalars';
import { secretsInText, Span } from './secretsInText';

/** A copy of an object without what its own keys and text show to be a credential. */
export function maskCredentials(object: Json): Json {
  return mapScalars(object, {
    scalar(scalar, role) {
      if (isHiddenWhole(scalar, role)) {
        return SECRET_MASK;
      }
      return role === 'plain' && typeof scalar === 'string'
        ? hide(scalar, secretsInText(scalar), () => SECRET_MASK)
        : scalar;
    },
  });
}

export function isHiddenWhole(scalar: Scalar, role: Role): boolean {
  // A switch, or the fact that no password is set, is no secret.
  return role === 'named'
    ? typeof scalar !== 'boolean' && scalar !== ''
    : role === 'held' || role === 'copy';
}

export function hide(
  text: string,
  spans: Span[],
  placeholder: (hidden: string, nth: number) => string,
): string {
  const joined: Span[] = [];
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && start <= last[1]) {
      last[1] = Math.max(last[1], end);
    } else {
      joined.push([start, end]);
    }
  }
  const shown = joined.map(
    ([start, end], i) =>
      text.slice(joined[i - 1]?.[1] ?? 0, start) +
      placeholder(text.slice(start, end), i),
  );
  return shown.join('') + text.slice(joined.at(-1)?.[1] ?? 0);
}
