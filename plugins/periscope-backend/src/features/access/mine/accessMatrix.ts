import {
  AccessMatrix,
  isGuardedPatch,
  MATRIX_PAGE_SIZE,
  MATRIX_VERBS,
  MatrixCell,
  MatrixRow,
  ResourceQuestion,
  spellResource,
  tierGroup,
} from '@periscope/plugin-periscope-common';
import { permissionsForAttributes } from '../../../core/gateway';
import { AccessContext } from '../AccessContext';
import { Served, servedResources } from '../servedResources';
import { OwnReach, ownReach } from './ownReach';

/** These come first, with their subresources. The rest follow by name. */
const EVERYDAY = [
  'pods',
  'deployments.apps',
  'statefulsets.apps',
  'daemonsets.apps',
  'jobs.batch',
  'cronjobs.batch',
  'services',
  'ingresses.networking.k8s.io',
  'configmaps',
  'secrets',
  'persistentvolumeclaims',
  'serviceaccounts',
  'roles.rbac.authorization.k8s.io',
  'rolebindings.rbac.authorization.k8s.io',
  'namespaces',
  'nodes',
];

/** One page of what the user may do in a namespace or, without one, across the cluster. */
export async function accessMatrix(
  context: AccessContext,
  query: { namespace?: string; search?: string; cursor?: number },
): Promise<AccessMatrix> {
  const { namespace, search = '', cursor = 0 } = query;
  const [{ served, undiscovered }, reach] = await Promise.all([
    servedResources(context),
    ownReach(context, namespace),
  ]);
  const rows = served
    .filter(row => row.verbs.length > 0 && (row.namespaced || !namespace))
    .filter(row => isFound(row, search.toLowerCase()))
    .sort(everydayFirst);

  const decideRow = async (row: Served): Promise<MatrixRow> => {
    const { apiGroup, resource, subresource } = row;
    const name = { apiGroup, resource, subresource };
    const cells = await Promise.all(
      MATRIX_VERBS.filter(verb => row.verbs.includes(verb)).map(async verb => [
        verb,
        await decide({ ...name, verb, namespace }, reach, context),
      ]),
    );
    return { ...name, cells: Object.fromEntries(cells) };
  };
  const end = cursor + MATRIX_PAGE_SIZE;
  return {
    items: await Promise.all(rows.slice(cursor, end).map(decideRow)),
    total: rows.length,
    nextCursor: end < rows.length ? String(end) : undefined,
    undiscovered,
  };
}

async function decide(
  question: ResourceQuestion,
  reach: OwnReach,
  { user, access }: AccessContext,
): Promise<MatrixCell> {
  const names = await reach(question);
  if (names !== 'all' && names.length === 0) {
    return { state: 'no' };
  }
  const permission = permissionsForAttributes(question).find(
    name => !user.permissions.includes(name),
  );
  if (permission) {
    return { state: 'withheld', permission };
  }
  const isHeld =
    isGuardedPatch(question) &&
    (await reach({ ...question, verb: 'update' })) !== 'all' &&
    (access.groups.includes(tierGroup('triage')) ||
      (await reach({ ...question, verb: 'restart' })) === 'all');
  if (isHeld) {
    return { state: 'restart', names: names === 'all' ? undefined : names };
  }
  return names === 'all' ? { state: 'yes' } : { state: 'named', names };
}

function isFound(row: Served, search: string): boolean {
  const { resource, subresource = '' } = row;
  return (
    spellResource(row).includes(search) ||
    `${resource}/${subresource}`.includes(search) ||
    row.aliases.includes(search)
  );
}

function everydayFirst(a: Served, b: Served): number {
  const rank = ({ apiGroup, resource, subresource }: Served): number => {
    const index = EVERYDAY.indexOf(spellResource({ apiGroup, resource }));
    return index < 0 || subresource === 'status' ? EVERYDAY.length : index;
  };
  return (
    rank(a) - rank(b) || spellResource(a).localeCompare(spellResource(b), 'en')
  );
}
