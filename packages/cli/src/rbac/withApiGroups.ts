import {
  apiGroupsByResource,
  describeUndiscovered,
  Discovered,
} from '@periscope/plugin-periscope-common';
import { warn } from '../output';
import { Mistake } from './InputFile';
import { Expectation, Intent } from './Intent';

/** An expectation whose resource may be in an API group whose discovery failed. */
export interface Unchecked extends Expectation {
  reason: string;
}

/** The cluster denies what does not exist, so a `cannot` with a misspelt resource would always hold. */
export function withApiGroups(
  { expectations, file }: Intent,
  { resources, undiscovered }: Discovered,
): { resolved: Expectation[]; unchecked: Unchecked[] } {
  const builtIn = apiGroupsByResource();
  const served = apiGroupsByResource();
  for (const { name, apiGroup } of resources) {
    served.set(name, [...new Set(served.get(name)).add(apiGroup)].sort());
  }
  const found = new Set(resources.map(r => `${r.apiGroup} ${r.name}`));
  const allGroups = new Set([...served.values()].flat());
  const mistakes: Mistake[] = [];
  const resolved: Expectation[] = [];
  const unchecked: Unchecked[] = [];

  for (const expectation of expectations) {
    const { resource, line } = expectation;
    const groups = served.get(resource) ?? [];
    const stated = expectation.apiGroup ?? builtIn.get(resource)?.[0];
    const apiGroup = stated ?? (resource === '*' ? '*' : groups[0]);
    const isServed =
      resource === '*'
        ? apiGroup === '*' || allGroups.has(apiGroup)
        : served.get(listedName(expectation))?.includes(apiGroup);
    // Only discovery gives a resource's scope, which the question depends on, so being built in is not enough.
    const isFound =
      resource === '*'
        ? isServed
        : found.has(`${apiGroup} ${listedName(expectation)}`);
    const suspects = isFound
      ? []
      : undiscovered.filter(v => mayServe(v, apiGroup));

    if (suspects.length > 0) {
      const reason = `${describeUndiscovered(suspects)}, so Periscope cannot look up ${listedName(expectation)}.`;
      unchecked.push({ ...expectation, reason });
    } else if (!isServed) {
      mistakes.push({ line, message: notServed(expectation) });
    } else if (stated === undefined && groups.length > 1) {
      const names = groups.map(group => `${resource}.${group}`);
      mistakes.push({ line, message: `say which: ${names.join(' or ')}.` });
    } else {
      if (stated === undefined && groups[0] && undiscovered.length > 0) {
        const message = `${describeUndiscovered(undiscovered)}, where there may be other ${resource}. Write ${resource}.${apiGroup} if you mean that group.`;
        warn(file.describe({ line, message }));
      }
      resolved.push({ ...expectation, apiGroup });
    }
  }
  if (mistakes.length > 0) {
    throw file.toError(mistakes);
  }
  return { resolved, unchecked };
}

/** Discovery lists neither the kubelet's subresources nor finalizers. */
function listedName({ resource, subresource }: Expectation): string {
  return subresource && resource !== 'nodes' && subresource !== 'finalizers'
    ? `${resource}/${subresource}`
    : resource;
}

/** Whether an entry of `undiscovered` may belong to the API group. A group that is not known may be any. */
function mayServe(groupVersion: string, apiGroup: string | undefined): boolean {
  if (apiGroup === '') {
    return groupVersion === 'v1';
  }
  return (
    apiGroup === undefined ||
    groupVersion === '*' ||
    groupVersion.startsWith(`${apiGroup}/`)
  );
}

function notServed(expectation: Expectation): string {
  const { resource, apiGroup } = expectation;
  return resource === '*'
    ? `the cluster serves no API group ${apiGroup}.`
    : `the cluster serves no ${listedName(expectation)}${apiGroup ? ` in ${apiGroup}` : ''}. Give the plural name, as RBAC rules do.`;
}
