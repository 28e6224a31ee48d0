import type {
  V1ResourceRule,
  V1SelfSubjectRulesReview,
} from '@kubernetes/client-node';
import { listOf } from '../../identity/denials';
import { isAllowed, ResourceAttributes } from '../AccessReviews';
import { ClusterSession } from '../ClusterSession';
import { Finding, OK } from './Finding';

const core = (
  verb: string,
  resource: string,
  more: Partial<ResourceAttributes> = {},
): ResourceAttributes => ({ verb, apiGroup: '', resource, ...more });

const EVERYTHING: ResourceAttributes = {
  verb: '*',
  apiGroup: '*',
  resource: '*',
};

/** Asked one by one, since a cloud's own authorizer answers these and lists no rules. */
const TOO_MUCH: Array<[string, ResourceAttributes]> = [
  ['do anything', EVERYTHING],
  [
    'impersonate any group',
    core('impersonate', 'groups', { name: 'periscope-diagnosis-any-group' }),
  ],
  [
    'impersonate system:masters',
    core('impersonate', 'groups', { name: 'system:masters' }),
  ],
  ['impersonate ServiceAccounts', core('impersonate', 'serviceaccounts')],
  ['list secrets', core('list', 'secrets')],
  ['list pods', core('list', 'pods')],
  ['create pods', core('create', 'pods')],
];

/** What Kubernetes gives to every signed-in user or ServiceAccount. */
const DEFAULT_RESOURCES = /^(selfsubject\w+|clustertrustbundles)$/;

/** `credential` is Periscope's own identity, which is asked only about itself. */
export async function checkPrivilege(
  credential: ClusterSession,
  namespace: string | undefined,
): Promise<Finding> {
  const { mode, groupPrefix } = credential.cluster.authorization;
  if (mode === 'shared') {
    return (await isAllowed(credential, EVERYTHING))
      ? {
          status: 'warning',
          message:
            'It is a cluster admin, and in shared mode so is every user of Periscope.',
          fix: 'Use tier mode; or bind it to a narrower role, with mode=shared in the periscope-rbac chart.',
        }
      : OK;
  }
  const [allowed, rules] = await Promise.all([
    Promise.all(
      TOO_MUCH.map(([, attributes]) => isAllowed(credential, attributes)),
    ),
    Promise.all(
      [...new Set([namespace ?? 'default', 'kube-system'])].map(where =>
        rulesIn(credential, where),
      ),
    ),
  ]);
  const excess = new Set([
    ...TOO_MUCH.filter((_, i) => allowed[i]).map(([words]) => words),
    ...rules
      .flat()
      .flatMap(({ verbs, resources = [] }) =>
        verbs
          .filter(verb => !verb.startsWith('impersonate'))
          .flatMap(verb =>
            resources
              .filter(resource => !DEFAULT_RESOURCES.test(resource))
              .map(resource => `${verb} ${resource}`),
          ),
      ),
    ...rules
      .flat()
      .filter(({ resources }) => resources?.includes('groups'))
      .flatMap(({ resourceNames = [] }) => resourceNames)
      .filter(
        group =>
          !group.startsWith('periscope-tier:') &&
          !group.startsWith(groupPrefix),
      )
      .map(group => `impersonate ${group}`),
  ]);
  return excess.size === 0
    ? OK
    : {
        status: 'warning',
        message: `It should only impersonate the listed groups, but it may also ${allowed[0] ? TOO_MUCH[0][0] : listOf([...excess])}.`,
        fix: 'Remove its other bindings, or give Periscope a credential that nothing else uses.',
      };
}

async function rulesIn(
  credential: ClusterSession,
  namespace: string,
): Promise<V1ResourceRule[]> {
  const { status } = await credential.ask<V1SelfSubjectRulesReview>(
    'selfsubjectrulesreviews',
    { namespace },
  );
  return status?.resourceRules ?? [];
}
