import { Discovered } from '@periscope/plugin-periscope-common';
import { Expectation, Intent } from './Intent';

/**
 * Removes the namespace from expectations about cluster-scoped resources. An access review uses whichever namespace it
 * is given, although a real request for a node has none.
 */
export function inTheirScopes(
  expectations: Expectation[],
  { file }: Intent,
  { resources }: Discovered,
): Expectation[] {
  const unscoped = new Set(
    resources
      .filter(({ namespaced }) => !namespaced)
      .map(({ apiGroup, name }) => `${apiGroup}/${name}`),
  );

  const placed = expectations.map(expectation => {
    const { apiGroup = '', resource, verb, name } = expectation;
    if (!unscoped.has(`${apiGroup}/${resource}`)) {
      return expectation;
    }
    // A call for one Namespace counts as a call in it.
    const isInItself =
      !apiGroup &&
      resource === 'namespaces' &&
      !['create', 'list', 'watch'].includes(verb);
    return { ...expectation, namespace: isInItself ? name : undefined };
  });
  const mistakes = expectations
    .filter(
      ({ namespace }, i) => namespace && namespace !== placed[i].namespace,
    )
    .map(({ resource, line }) => ({
      line,
      message: `${resource} are in no namespace. Ask about them in an entry without one.`,
    }));
  if (mistakes.length > 0) {
    throw file.toError(mistakes);
  }
  return placed;
}
