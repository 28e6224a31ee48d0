import { NotAllowedError } from '@backstage/errors';
import {
  AccessDecision,
  PeriscopePermission,
} from '@periscope/plugin-periscope-common';
import { Attempt, intentOf } from '../../auditStore/Attempt';
import { AuditWriter } from '../../auditStore/AuditWriter';
import { Caller } from '../../identity/Callers';
import { missingPermission } from '../../identity/denials';
import { statusOf } from '../../util/HttpError';
import { AccessReviews } from '../AccessReviews';
import { ClusterSession } from '../ClusterSession';
import { explainDenial, withRequiredTier } from '../explainDenial';
import { OpenCalls } from '../OpenCalls';
import { describeAccess } from '../parseRbacDenial';
import { demandReason } from '../recording/demandReason';
import { lookUp } from '../recording/lookUp';
import { Sessions } from '../Sessions';
import { PodAccess, UpgradePlan } from './planUpgrade';
import { Upgrade } from './Upgrade';

interface ShellDenial {
  /** A short reason for the audit record. */
  reason: string;
  decision: Extract<AccessDecision, { allowed: false }>;
}

const SHELL_PERMISSIONS: PeriscopePermission[] = ['read', 'exec'];

/** A WebSocket is a GET. Before Kubernetes 1.35 the server asks for no more, so a role meant to read would do. */
const VERBS_NEEDED = ['get', 'create'];

/** Decides who may open an exec, an attach or a port-forward. */
export class Upgrades {
  constructor(
    private readonly sessions: Sessions,
    private readonly reviews: AccessReviews,
    private readonly openCalls: OpenCalls,
    private readonly writer: AuditWriter,
  ) {}

  /** Tells a screen whether to offer the action. Nothing is recorded. */
  async may(
    caller: Caller,
    clusterName: string,
    access: PodAccess,
  ): Promise<AccessDecision> {
    const session = await this.sessions.open(caller, clusterName);
    const missing = missingPermission(caller.user, SHELL_PERMISSIONS);
    if (missing) {
      return { allowed: false, reason: missing.error.message };
    }
    const denial = await this.#denial(session, access, { fresh: false });
    return denial
      ? withRequiredTier(denial.decision, session.access, 'triage')
      : { allowed: true };
  }

  /** A denial is recorded, and thrown. */
  async admit(
    caller: Caller,
    clusterName: string,
    plan: UpgradePlan,
  ): Promise<Upgrade> {
    const { verb, namespace, pod: name, details } = plan;
    const pod = { apiGroup: '', resource: 'pods', namespace, name };
    const attempt: Attempt = {
      ...pod,
      verb,
      subresource: verb,
      kind: 'Pod',
      details,
      dryRun: false,
    };
    const session = await this.sessions.open(
      caller,
      clusterName,
      SHELL_PERMISSIONS,
      (cluster, reason) =>
        this.writer.note(intentOf(caller, cluster, attempt), {
          outcome: 'denied',
          reason,
        }),
    );

    return this.openCalls.run(session.user, async () => {
      const checking = this.#denial(session, plan, { fresh: true });
      const [{ labels }] = await Promise.all([
        lookUp(session, caller, { ...pod, apiVersion: 'v1' }),
        checking.catch(() => {}),
      ]);
      const intent = intentOf(caller, session, { ...attempt, labels });
      const denial = await checking.catch(async (error: Error) => {
        const outcome = statusOf(error) === 403 ? 'denied' : 'failure';
        await this.writer.note(intent, { outcome, reason: error.message });
        throw error;
      });
      if (denial) {
        await this.writer.note(intent, {
          outcome: 'denied',
          reason: denial.reason,
        });
        throw new NotAllowedError(denial.decision.reason);
      }
      const reasoned = await demandReason(
        this.writer,
        { session, caller },
        intent,
        SHELL_PERMISSIONS,
      );
      return new Upgrade(session, plan, reasoned, this.writer, now =>
        this.#stillHolds(session, now, plan),
      );
    });
  }

  async #stillHolds(
    session: ClusterSession,
    caller: Caller,
    access: PodAccess,
  ): Promise<boolean> {
    if (
      !(await this.sessions
        .stillHolds(session, caller, SHELL_PERMISSIONS)
        .catch(() => false))
    ) {
      return false;
    }
    // A role binding may have been removed too. A shell does not end just because the API server is too busy to answer.
    return this.#denial(session, access, { fresh: true }).then(
      denial => !denial,
      error => statusOf(error) !== 403,
    );
  }

  async #denial(
    session: ClusterSession,
    { verb: subresource, namespace, pod: name }: PodAccess,
    { fresh }: { fresh: boolean },
  ): Promise<ShellDenial | undefined> {
    const { cluster, access, user } = session;
    const [isOn, what] =
      subresource === 'portforward'
        ? [cluster.shell.portForward, 'Port-forwards']
        : [cluster.shell.enabled, 'Shells'];
    if (!isOn) {
      return {
        reason: `${what} are turned off`,
        decision: {
          allowed: false,
          reason: `${what} are turned off on ${cluster.name}. If you need one, ask your platform team.`,
        },
      };
    }

    const attributes = {
      apiGroup: '',
      resource: 'pods',
      subresource,
      namespace,
      name,
    };
    const answers = await Promise.all(
      VERBS_NEEDED.map(verb =>
        this.reviews.check(session, { ...attributes, verb }, fresh),
      ),
    );
    const missing = VERBS_NEEDED.filter((_, i) => !answers[i].allowed);
    if (missing.length === 0) {
      return undefined;
    }
    const lacked = describeAccess({
      ...attributes,
      verb: missing.join(' or '),
    });
    return {
      reason: `Forbidden: may not ${lacked}`,
      decision: explainDenial(cluster.name, access, lacked, user),
    };
  }
}
