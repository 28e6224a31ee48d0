import { InputError } from '@backstage/errors';

/**
 * One term of a Kubernetes label selector.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export interface LabelRequirement {
  key: string;
  /** The values to compare the label with. If absent, the term tests only whether the label exists. */
  values?: string[];
  /** Whether the test is inverted, as with `!=`, `notin` and `!key`. */
  negated: boolean;
}

const MAX_SELECTOR_LENGTH = 2048;
const NAME = /^[A-Za-z0-9]([-\w.]{0,61}[A-Za-z0-9])?$/;
const PREFIX = /^[a-z0-9]([-a-z0-9.]{0,251}[a-z0-9])?$/;

/**
 * Returns whether the text is a valid Kubernetes label key, with an optional prefix.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function isLabelKey(key: string): boolean {
  const slash = key.indexOf('/');
  return (
    NAME.test(key.slice(slash + 1)) &&
    (slash < 0 || PREFIX.test(key.slice(0, slash)))
  );
}

/**
 * Returns whether the text is a valid Kubernetes label value. The empty string is valid.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function isLabelValue(value: string): boolean {
  return value === '' || NAME.test(value);
}

/**
 * Parses a Kubernetes label selector, and throws an `InputError` if it is malformed. A `<` or `>` term is widened to
 * "has the label".
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function parseLabelSelector(selector: string): LabelRequirement[] {
  if (selector.length > MAX_SELECTOR_LENGTH) {
    throw new InputError(
      `a label selector may have at most ${MAX_SELECTOR_LENGTH} characters`,
    );
  }
  return termsOf(selector).map(term => {
    const requirement = parseTerm(term.trim());
    if (
      !isLabelKey(requirement.key) ||
      requirement.values?.some(value => !isLabelValue(value))
    ) {
      throw new InputError(
        `"${term.trim()}" is not a label selector term such as app=web, tier in (a,b) or !canary`,
      );
    }
    return requirement;
  });
}

/**
 * Returns whether the labels satisfy a label selector. Throws an `InputError` if the selector is malformed.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function matchesSelector(
  selector: string,
  labels: Record<string, string>,
): boolean {
  return parseLabelSelector(selector).every(({ key, values, negated }) => {
    const has = Object.hasOwn(labels, key);
    return negated !== (has && (values?.includes(labels[key]) ?? true));
  });
}

/** A comma inside parentheses separates values, not terms. */
function termsOf(selector: string): string[] {
  const terms = [''];
  for (const [piece] of selector.matchAll(/\([^()]*\)|[^,(]+|[,(]/g)) {
    if (piece === ',') {
      terms.push('');
    } else {
      terms[terms.length - 1] += piece;
    }
  }
  return terms;
}

function parseTerm(term: string): LabelRequirement {
  const set = term.match(/^(\S+)\s+(in|notin)\s*\((.*)\)$/s);
  if (set) {
    const values = set[3].split(',').map(value => value.trim());
    return { key: set[1], values, negated: set[2] === 'notin' };
  }
  const equality = term.match(/^([^\s!=]+)\s*(!=|==|=)\s*(\S*)$/);
  if (equality) {
    const [, key, operator, value] = equality;
    return { key, values: [value], negated: operator === '!=' };
  }
  if (term.startsWith('!')) {
    return { key: term.slice(1).trim(), negated: true };
  }
  return { key: term.replace(/\s*[<>]\s*\d+$/, ''), negated: false };
}
