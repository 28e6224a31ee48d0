import { Json, JsonMap, mapAt, textAt } from '../../manifests';
import { KindAndName, kindAndName, objectTitle } from '../objects';
import { asServiceAccount } from './bindingRules';
import { NameIndex } from './NameIndex';
import { isBootstrap, LintRule, violationsOf, Review, someOf } from './Review';

interface Mount {
  account: KindAndName;
  /** The object to report: the ServiceAccount if it is among the objects, or else the first workload that uses it. */
  json: Json;
  users: string[];
}

export const needlessToken: LintRule = review => {
  if (!review.couldRead('RoleBinding', 'ClusterRoleBinding')) {
    return [];
  }
  const bound = new NameIndex(
    review.allBindings.flatMap(({ subjects }) =>
      subjects.flatMap(subject => asServiceAccount(subject) ?? []),
    ),
  );
  // The permissions that Kubernetes gives to every account are no reason to mount a token.
  const groups = new Set(
    review.allBindings
      .filter(({ json }) => !isBootstrap(json))
      .flatMap(({ subjects }) => subjects)
      .filter(({ kind }) => kind === 'Group')
      .map(({ name }) => name),
  );
  return violationsOf(
    mountsOf(review),
    ({ account, users }) =>
      !bound.find(account) &&
      !groups.has('system:serviceaccounts') &&
      !groups.has(`system:serviceaccounts:${account.namespace}`) && {
        severity: 'low',
        reason: `No binding names ${objectTitle(account)}, yet its token is mounted in ${someOf(users)}.`,
        fix: 'Set automountServiceAccountToken: false, unless the token signs in to something else, such as Vault.',
      },
  );
};

function mountsOf(review: Review): Mount[] {
  const accounts = new NameIndex(
    review.serviceAccounts.map(json => ({ ...kindAndName(json), json })),
  );
  const mounts = new Map<string, Mount>();
  for (const json of review.input.objects) {
    const spec = podSpecOf(json);
    if (!spec) {
      continue;
    }
    const user = kindAndName(json);
    const name =
      textAt(spec, 'serviceAccountName') ||
      textAt(spec, 'serviceAccount') ||
      'default';
    const account = { kind: 'ServiceAccount', namespace: user.namespace, name };
    const found = accounts.find(account)?.json;
    // An account that other files define may have its bindings there too.
    const isKnown = found || name === 'default' || review.input.isWholeCluster;
    const isMounted =
      spec.automountServiceAccountToken ??
      mapAt(found).automountServiceAccountToken ??
      true;
    if (isKnown && isMounted) {
      const key = objectTitle(account);
      const mount: Mount = mounts.get(key) ?? {
        account,
        json: found ?? json,
        users: [],
      };
      mount.users.push(`${user.kind} ${user.name}`);
      mounts.set(key, mount);
    }
  }
  return [...mounts.values()];
}

function podSpecOf(json: Json): JsonMap | undefined {
  return [
    mapAt(json, 'spec', 'jobTemplate', 'spec', 'template', 'spec'),
    mapAt(json, 'spec', 'template', 'spec'),
    textAt(json, 'kind') === 'Pod' ? mapAt(json, 'spec') : {},
  ].find(spec => Array.isArray(spec.containers));
}
