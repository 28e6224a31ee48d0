import {
  Json,
  listAt,
  mapAt,
  textAt,
  textsAt,
} from '@periscope/plugin-periscope-common';
import { warn } from '../output';
import { Mistake } from './InputFile';
import { Intent } from './Intent';
import { ignoring, KubeApi } from './KubeApi';
import { objectPath } from './rbacObjects';

const CHARTS_IMPERSONATOR = 'periscope-impersonator';

/**
 * Checks that the intent and the periscope-rbac chart use the same credential and the same type of impersonation,
 * because their impersonator roles add up.
 */
export async function checkAgainstChart(
  intent: Intent,
  api: KubeApi,
): Promise<Mistake[]> {
  if (intent.grants.length === 0) {
    return [];
  }
  const [role, binding] = await Promise.all(
    ['ClusterRole', 'ClusterRoleBinding'].map(kind =>
      api
        .call('GET', objectPath({ kind, name: CHARTS_IMPERSONATOR }))
        .catch(ignoring(404)),
    ),
  );
  if (!role && (await isInSharedMode(api))) {
    const message = `the periscope-rbac chart is in shared mode on ${api.title}, and this file would let the credential that everybody shares impersonate. Move it to raw or tier mode first.`;
    return [{ line: intent.lineOf('grants'), message }];
  }
  warnOfOtherBridge(intent, listAt(binding, 'subjects'));

  const isConstrained = listAt(role, 'rules').some(rule =>
    textsAt(rule, 'verbs').includes('impersonate:user-info'),
  );
  if (!role || isConstrained === intent.constrainedImpersonation) {
    return [];
  }
  return [
    {
      line: intent.lineOf('constrainedImpersonation'),
      message: isConstrained
        ? `the periscope-rbac chart caps the credential on ${api.title}, and this file would lift the cap. Set constrainedImpersonation: true.`
        : `the periscope-rbac chart does not use constrained impersonation on ${api.title}, so these groups could do nothing. Remove constrainedImpersonation.`,
    },
  ];
}

async function isInSharedMode(api: KubeApi): Promise<boolean> {
  const connectionCheckRole = await api
    .call(
      'GET',
      objectPath({ kind: 'ClusterRole', name: 'periscope-diagnosis' }),
    )
    .catch(ignoring(404));
  return (
    textAt(
      connectionCheckRole,
      'metadata',
      'annotations',
      'periscope.io/mode',
    ) === 'shared'
  );
}

/** Only a warning, since the credential may be the chart's ServiceAccount and in the intent's group at once. */
function warnOfOtherBridge(intent: Intent, chartSubjects: Json[]): void {
  const others = chartSubjects
    .filter(
      subject =>
        !intent.bridge.some(
          ({ kind, namespace, name }) =>
            kind === mapAt(subject).kind &&
            namespace === mapAt(subject).namespace &&
            name === mapAt(subject).name,
        ),
    )
    .map(subject =>
      textAt(subject, 'kind') === 'ServiceAccount'
        ? `serviceAccount: ${textAt(subject, 'namespace')}/${textAt(subject, 'name')}`
        : `group: ${textAt(subject, 'name')}`,
    );
  const hasAccount = intent.bridge.some(({ kind }) => kind !== 'Group');
  // The chart binds its default group beside a ServiceAccount, which is then the credential.
  const missed = others.filter(
    other => !hasAccount || !other.startsWith('group'),
  );
  if (missed.length > 0) {
    warn(
      intent.file.describe({
        line: intent.lineOf('bridge'),
        message: `the periscope-rbac chart has another credential than this file. If Periscope uses that one, it cannot send these groups: set bridge: { ${others.join(', ')} }.`,
      }),
    );
  }
}
