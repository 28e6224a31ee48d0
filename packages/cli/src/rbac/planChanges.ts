import {
  JsonMap,
  KindAndName,
  kindAndName,
  mapAt,
  objectTitle,
} from '@periscope/plugin-periscope-common';
import { Change, decidedYaml } from './Change';
import { checkAgainstChart } from './checkAgainstChart';
import { generateObjects } from './generateObjects';
import { Mistake } from './InputFile';
import { Intent } from './Intent';
import { fewAtATime, KubeApi } from './KubeApi';
import {
  collectionPath,
  impersonatorName,
  INTENT_LABEL,
  isMadeFrom,
  objectPath,
  RBAC_VERSION,
} from './rbacObjects';
import { selectNamespaces } from './selectNamespaces';

const KINDS = ['RoleBinding', 'ClusterRoleBinding', 'ClusterRole'];

/** Returns the changes that would make the cluster match the intent, in the order to apply them. It writes nothing. */
export async function planChanges(
  intent: Intent,
  api: KubeApi,
): Promise<Change[]> {
  const wanted = generateObjects(intent, await selectNamespaces(intent, api));
  const made = await madeFrom(intent, api);
  const changes = wanted.map(({ object, line }): Change => {
    const names = kindAndName(object);
    const live = made.get(objectTitle(names));
    made.delete(objectTitle(names));
    const operation = operationFor(live, object);
    return { ...names, operation, live, wanted: object, line };
  });
  for (const live of made.values()) {
    changes.push({ ...kindAndName(live), operation: 'delete', live });
  }

  const mistakes = [
    ...(await takenNames(intent, changes, api)),
    ...(await missingTargets(intent, api)),
    ...(await checkAgainstChart(intent, api)),
  ];
  if (mistakes.length > 0) {
    throw intent.file.toError(mistakes);
  }
  // Add permissions before removing any, and change the impersonator last: the user may depend on either.
  const rank = ({ name, operation }: Change): number =>
    (name === impersonatorName(intent.name) ? 10 : 0) +
    ['recreate', 'delete'].indexOf(operation);
  return changes.sort((a, b) => rank(a) - rank(b));
}

async function madeFrom(
  { name }: Intent,
  api: KubeApi,
): Promise<Map<string, JsonMap>> {
  const lists = await fewAtATime(KINDS, async kind =>
    (await api.list(collectionPath({ kind }), `${INTENT_LABEL}=${name}`)).map(
      item => ({ ...mapAt(item), apiVersion: RBAC_VERSION, kind }),
    ),
  );
  return new Map(
    lists
      .flat()
      .filter(object => isMadeFrom(name, object))
      .map(object => [objectTitle(kindAndName(object)), object]),
  );
}

function operationFor(
  live: JsonMap | undefined,
  wanted: JsonMap,
): Change['operation'] {
  if (!live) {
    return 'create';
  }
  if (decidedYaml(live, ['roleRef']) !== decidedYaml(wanted, ['roleRef'])) {
    return 'recreate';
  }
  return decidedYaml(live) === decidedYaml(wanted) ? 'unchanged' : 'update';
}

async function takenNames(
  intent: Intent,
  changes: Change[],
  api: KubeApi,
): Promise<Mistake[]> {
  const created = changes.filter(({ operation }) => operation === 'create');
  const taken = await fewAtATime(created, names =>
    api.exists(objectPath(names)),
  );
  return created
    .filter((_, i) => taken[i])
    .map(change => ({
      line: change.line,
      message: `${objectTitle(change)} exists, and was not made from this file. Delete it, or hand it over with the label ${INTENT_LABEL}=${intent.name}.`,
    }));
}

/** The API server accepts a binding to a missing role, so a misspelt name would silently grant nothing. */
async function missingTargets(
  { grants }: Intent,
  api: KubeApi,
): Promise<Mistake[]> {
  const targets = new Map<string, KindAndName & { line: number }>();
  for (const { role, roleLine, namespaces = [] } of grants) {
    if (role.kind === 'ClusterRole') {
      targets.set(objectPath(role), { ...role, line: roleLine });
    }
    for (const { name, line } of namespaces) {
      const local = { ...role, namespace: name, line: roleLine };
      targets.set(`/api/v1/namespaces/${name}`, {
        kind: 'Namespace',
        name,
        line,
      });
      if (role.kind === 'Role') {
        targets.set(objectPath(local), local);
      }
    }
  }
  const found = await fewAtATime([...targets.keys()], path => api.exists(path));
  return [...targets.values()]
    .filter((_, i) => found[i] === false)
    .map(target => ({
      line: target.line,
      message: `${api.title} has no ${objectTitle(target)}.`,
    }));
}
