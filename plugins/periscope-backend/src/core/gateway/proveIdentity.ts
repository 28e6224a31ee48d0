import { mapAt, textAt, textsAt } from '@periscope/plugin-periscope-common';
import { listOf } from '../identity/denials';
import { isSuccess } from './ApiCall';
import { ImpersonationError } from './clusterError';
import type { ClusterSession } from './ClusterSession';
import { parseAnswer } from './reading/readAnswer';
import { outlineStatus } from './request/outlineBody';
import { UnreachableError } from './UnreachableError';

const DEADLINE_MS = 10_000;
/** A Kubernetes user that no cluster binds to anything, and a path that nothing serves. */
const UNBOUND_USER = 'user:periscope/nobody';
const NO_PATH = '/periscope-identity-check';
/** Some servers add groups of their own. These would add permissions. */
const PRIVILEGED_GROUP = /^(system:masters$|periscope-tier:)/;

export const SELF_SUBJECT_REVIEW = {
  method: 'POST',
  path: '/apis/authentication.k8s.io/v1/selfsubjectreviews',
  contentType: 'application/json',
  body: Buffer.from('{}'),
};

/** The cluster sees Periscope's calls as coming from another identity than the one that was sent. */
export class IdentityMismatchError extends UnreachableError {
  constructor(cluster: string, seen: string) {
    super(cluster, {
      stage: 'credential',
      what: `it does not see the user whom Periscope names, but ${seen}, so Periscope sends it nothing`,
      remedy:
        "Ask your platform team to register the API server's own URL, or to have the gateway before it pass on the Impersonate-User and Impersonate-Group headers",
      mayHaveArrived: false,
    });
  }
}

/**
 * Resolves if the cluster sees a session's own user and groups. A gateway that drops the impersonation headers, and
 * signs in as itself, would run every call with its own permissions. Throws an `ImpersonationError` if the cluster
 * does see the headers, and denies them.
 */
export async function proveIdentity(session: ClusterSession): Promise<void> {
  const { cluster, user, access } = session;
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const answer = await session.send({
    ...SELF_SUBJECT_REVIEW,
    signal,
    retryWithinMs: DEADLINE_MS,
  });
  const bytes = await session.read(answer);
  if (!isSuccess(answer.status)) {
    const error = session.errorFor(answer.status, outlineStatus(bytes));
    if (
      error instanceof ImpersonationError ||
      ![403, 404].includes(answer.status)
    ) {
      throw error;
    }
    await proveByDenial(session, signal);
    return;
  }
  const seen = mapAt(await parseAnswer(session, bytes), 'status', 'userInfo');
  const [name, groups] = [textAt(seen, 'username'), textsAt(seen, 'groups')];
  if (name !== user) {
    throw new IdentityMismatchError(
      cluster.name,
      name?.slice(0, 253) ?? 'nobody',
    );
  }
  const [sent, received] = [new Set(access.groups), new Set(groups)];
  if (
    access.groups.some(group => !received.has(group)) ||
    groups.some(group => PRIVILEGED_GROUP.test(group) && !sent.has(group))
  ) {
    throw new IdentityMismatchError(
      cluster.name,
      `that user in other groups (${listOf(groups).slice(0, 1000)})`,
    );
  }
}

/**
 * For a cluster before Kubernetes 1.28, or one that denies the review to all users. A denial names the user that the
 * server saw.
 */
async function proveByDenial(
  session: ClusterSession,
  signal: AbortSignal,
): Promise<void> {
  const unbound = session.as(UNBOUND_USER, {
    mode: 'tier',
    tier: null,
    groups: [],
  });
  const answer = await unbound.send({ method: 'GET', path: NO_PATH, signal });
  const status = outlineStatus(await unbound.read(answer));
  // A busy server has not said whom it sees.
  if (answer.status === 429) {
    throw session.errorFor(answer.status, status);
  }
  const message = textAt(status, 'message') ?? '';
  // A credential that may impersonate only listed users gets a denial that names this user too.
  if (answer.status !== 403 || !message.includes(`"${UNBOUND_USER}"`)) {
    const [, seen = 'a user whom it does not name'] =
      message.match(/User "([^"]{1,253})"/) ?? [];
    throw new IdentityMismatchError(session.cluster.name, seen);
  }
}
