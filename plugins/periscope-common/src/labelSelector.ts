import { InputError } from '@backstage/errors';

/** One term of a label selector. Without `values`, it asks only whether the label is there. */
export interface LabelRequirement {
  key: string;
  values?: string[];
  negated: boolean;
}

const MAX_SELECTOR_LENGTH = 2048;
const NAME = /^[A-Za-z0-9]([-\w.]{0,61}[A-Za-z0-9])?$/;
const PREFIX = /^[a-z0-9]([-a-z0-9.]{0,251}[a-z0-9])?$/;

export function isLabelKey(key: string): boolean {
  const slash = key.indexOf('/');
  return (
    NAME.test(key.slice(slash + 1)) &&
    (slash < 0 || PREFIX.test(key.slice(0, slash)))
  );
}

export function isLabelValue(value: string): boolean {
  return value === '' || NAME.test(value);
}

/** Reads Kubernetes' label selector syntax. A `<` or `>` term is widened to "has the label". */
export function parseLabelSelector(selector: string): LabelRequirement[] {
  if (selector.length > MAX_SELECTOR_LENGTH) {
    throw new InputError(
      `a label selector may have at most ${MAX_SELECTOR_LENGTH} characters`,
    );
  }
  // A comma inside parentheses separates values, not terms.
  return selector.split(/,(?![^(]*\))/).map(term => {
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

export function matchesSelector(
  selector: string,
  labels: Record<string, string>,
): boolean {
  return parseLabelSelector(selector).every(({ key, values, negated }) => {
    const has = Object.hasOwn(labels, key);
    return negated !== (has && (values?.includes(labels[key]) ?? true));
  });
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
