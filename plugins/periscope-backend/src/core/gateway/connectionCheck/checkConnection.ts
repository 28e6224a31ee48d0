import {
  Diagnosis,
  DIAGNOSIS_CHECKS,
  DiagnosisCheckId,
  Tier,
  tierGroup,
  toError,
} from '@periscope/plugin-periscope-common';
import { AsyncCache } from '../../util/AsyncCache';
import { statusOf } from '../../util/HttpError';
import { isAllowed } from '../AccessReviews';
import { ImpersonationError } from '../clusterError';
import { ClusterSession } from '../ClusterSession';
import { IdentityProofs } from '../IdentityProofs';
import { IdentityMismatchError } from '../proveIdentity';
import { UnreachableError } from '../UnreachableError';
import { checkOwnBindings, checkTierBindings } from './checkBindings';
import { checkFeatures, FeatureGates } from './checkFeatures';
import { checkIsolation } from './checkIsolation';
import { checkPrivilege } from './checkPrivilege';
import { Finding, OK, skipped } from './Finding';
import { InstalledChart } from './InstalledChart';

/** A synthetic Kubernetes user, so that no real user's own bindings affect the answer about a tier. */
const CONNECTION_CHECK_USER = 'user:periscope/diagnosis';

const ANY_ACCESS = { verb: 'list', apiGroup: '', resource: 'pods' };

type Findings = Partial<Record<DiagnosisCheckId, Finding>>;

/**
 * Finds what stands between a user and a cluster. This is the only place where a call goes out as another identity
 * than the user's. Those calls ask about that identity's own permissions, or read the chart's objects and the tiers'
 * namespaces by name, and the server's version and feature gates.
 */
export async function checkConnection(
  own: ClusterSession,
  proofs: IdentityProofs,
  gates: AsyncCache<FeatureGates>,
  namespace: string | undefined,
): Promise<Diagnosis> {
  const isHidden =
    own.cluster.endpoint.credential.backend === 'agent' &&
    own.access.mode !== 'shared';
  const credential = own.as(CONNECTION_CHECK_USER, {
    mode: isHidden ? 'tier' : 'shared',
    tier: null,
    groups: [],
  });
  const findings = await checkCredential(credential);
  const isConnected = findings.credential === OK && !findings.impersonation;
  if (isConnected) {
    findings.identity = await checkIdentity(own, proofs);
  }
  // Otherwise each answer below would be about the gateway's own identity.
  if (isConnected && findings.identity?.status !== 'failed') {
    const unbound =
      own.access.mode === 'shared'
        ? credential
        : own.as(CONNECTION_CHECK_USER, {
            mode: 'tier',
            tier: null,
            groups: [],
          });
    const [privilege, rbac, features] = await Promise.all([
      isHidden
        ? skipped(
            'The agent does not let the portal act as its ServiceAccount.',
          )
        : checkPrivilege(credential, namespace).catch(unsure),
      checkRbac(own, credential, unbound, namespace),
      checkFeatures(unbound, gates).catch(error =>
        error instanceof ImpersonationError ? skipped() : unsure(error),
      ),
    ]);
    Object.assign(findings, rbac, { 'least-privilege': privilege, features });
  }
  const checks = (Object.keys(DIAGNOSIS_CHECKS) as DiagnosisCheckId[]).map(
    id => ({ id, ...(findings[id] ?? skipped()) }),
  );
  return {
    cluster: own.cluster.name,
    ok: checks.every(({ status }) => status !== 'failed'),
    checks,
  };
}

async function checkCredential(credential: ClusterSession): Promise<Findings> {
  try {
    await isAllowed(credential, ANY_ACCESS);
    return { reachable: OK, tls: OK, credential: OK };
  } catch (error) {
    if (error instanceof ImpersonationError) {
      const impersonation = failed(error.what, error.remedy);
      return { reachable: OK, tls: OK, credential: OK, impersonation };
    }
    if (!(error instanceof UnreachableError)) {
      if (statusOf(error) === 429) {
        const fix =
          "Try again. If it stays busy, give Periscope's requests a priority level with a queue or with more seats.";
        return {
          reachable: { status: 'failed', message: toError(error).message, fix },
        };
      }
      if (statusOf(error) === 502) {
        const fix =
          'Check its API server, and any load balancer or gateway before it.';
        return {
          reachable: { status: 'failed', message: toError(error).message, fix },
        };
      }
      const fix =
        "Check that the URL is an API server's, with its whole path prefix, and that the credential is meant for it.";
      return {
        reachable: OK,
        tls: OK,
        credential: { status: 'failed', message: toError(error).message, fix },
      };
    }
    const { stage, what, remedy, hasConnected } = error.fault;
    // If the credential cannot be obtained, the call stops before it connects.
    const before = stage === 'credential' && !hasConnected ? undefined : OK;
    return {
      reachable: before,
      ...(stage === 'credential' && { tls: before }),
      [stage]: failed(what, remedy),
    };
  }
}

async function checkIdentity(
  own: ClusterSession,
  proofs: IdentityProofs,
): Promise<Finding> {
  if (own.access.mode === 'shared') {
    return skipped('Shared mode does not impersonate.');
  }
  try {
    await proofs.check(own);
    return OK;
  } catch (error) {
    if (error instanceof IdentityMismatchError) {
      return failed(error.fault.what, error.fault.remedy);
    }
    return error instanceof ImpersonationError ? skipped() : unsure(error);
  }
}

async function checkRbac(
  own: ClusterSession,
  credential: ClusterSession,
  unbound: ClusterSession,
  namespace: string | undefined,
): Promise<Findings> {
  const { mode } = own.access;
  const as = (tier: Tier | null): ClusterSession =>
    own.as(CONNECTION_CHECK_USER, {
      mode: 'tier',
      tier,
      groups: tier ? [tierGroup(tier)] : [],
    });
  const impersonation =
    mode === 'shared'
      ? skipped('Shared mode does not impersonate.')
      : await isAllowed(own, ANY_ACCESS).then(
          () => OK,
          error =>
            error instanceof ImpersonationError
              ? failed(error.what, error.remedy)
              : unsure(error),
        );
  try {
    const chart = await InstalledChart.read(unbound);
    const roles = chart.check();
    if (mode === 'tier') {
      return {
        impersonation,
        roles,
        bindings: await checkTierBindings(own, as, chart, namespace),
        isolation: await checkIsolation(credential, as, chart).catch(unsure),
      };
    }
    const bindings =
      impersonation.status === 'failed'
        ? skipped()
        : await checkOwnBindings(own, chart, namespace);
    return { impersonation, roles, bindings };
  } catch (error) {
    // If the credential may not impersonate at all, these two checks cannot run.
    const finding =
      error instanceof ImpersonationError ? skipped() : unsure(error);
    return { impersonation, roles: finding, bindings: finding };
  }
}

function failed(what: string, remedy: string): Finding {
  return {
    status: 'failed',
    message: `${what[0].toUpperCase()}${what.slice(1)}.`,
    fix: `${remedy}.`,
  };
}

function unsure(error: unknown): Finding {
  return {
    status: 'warning',
    message: `It could not be checked. ${toError(error).message}`,
    fix: 'Try again.',
  };
}
