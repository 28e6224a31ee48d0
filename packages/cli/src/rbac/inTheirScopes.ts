import { listAt, mapAt, textAt } from '@periscope/plugin-periscope-common';
import { Expectation, Intent } from './Intent';
import { fewAtATime, KubeApi } from './KubeApi';

/**
 * Removes the namespace from expectations about cluster-scoped resources. An access review uses whichever namespace it
 * is given, although a real request for a node has none.
 */
export async function inTheirScopes(
  expectations: Expectation[],
  { file }: Intent,
  api: KubeApi,
): Promise<Expectation[]> {
  const groups = new Set(expectations.map(({ apiGroup = '' }) => apiGroup));
  groups.delete('*');
  const unscoped = (
    await fewAtATime([...groups], group => outsideNamespaces(group, api))
  ).flat();

  const placed = expectations.map(expectation => {
    const { apiGroup = '', resource, verb, name } = expectation;
    if (!unscoped.includes(`${apiGroup}/${resource}`)) {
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

async function outsideNamespaces(
  group: string,
  api: KubeApi,
): Promise<string[]> {
  const path = group
    ? `/apis/${textAt(await api.call('GET', `/apis/${group}`), 'preferredVersion', 'groupVersion')}`
    : '/api/v1';
  return listAt(await api.call('GET', path), 'resources')
    .filter(resource => mapAt(resource).namespaced === false)
    .map(resource => `${group}/${textAt(resource, 'name')}`);
}
