import { PeriscopePermission } from '@periscope/plugin-periscope-common';
import { Cluster } from '../clusters/Cluster';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { Transports } from '../clusters/transport/Transports';
import { accessOf, withOnlyGrant } from '../identity/accessOf';
import { Caller } from '../identity/Callers';
import { denialOf, missingPermission } from '../identity/denials';
import { Meters } from '../util/Meters';
import { ClusterSession } from './ClusterSession';
import { IdentityProofs } from './IdentityProofs';

export type OnDenial = (cluster: Cluster, reason: string) => Promise<void>;

/** The only way to a session, and so the one place where Periscope itself lets a user through to a cluster or not. */
export class Sessions {
  readonly proofs = new IdentityProofs();

  constructor(
    private readonly registry: ClusterRegistry,
    private readonly transports: Transports,
    private readonly meters: Meters,
  ) {}

  async open(
    { user }: Pick<Caller, 'user'>,
    clusterName: string,
    permissions: PeriscopePermission[] = ['read'],
    onDenial?: OnDenial,
  ): Promise<ClusterSession> {
    const cluster = await this.registry.get(clusterName);
    const access = accessOf(user, cluster);
    const missing = access && missingPermission(user, permissions);
    if (access && !missing) {
      return new ClusterSession(
        cluster,
        user.ref,
        access,
        this.transports.for(cluster),
        this.meters,
        this.proofs,
      );
    }
    const { reason, error } =
      missing ?? denialOf(user, cluster.authorization, cluster.name);
    await onDenial?.(cluster, reason);
    throw error;
  }

  /** Whether the user, as they are now, would be the same to the cluster. Rejects if they would be refused. */
  async stillHolds(
    session: ClusterSession,
    caller: Caller,
    permissions: PeriscopePermission[],
  ): Promise<boolean> {
    // A loan that was gained since takes nothing away, and so must not end what is open.
    const user = withOnlyGrant(await caller.recheck(), session.access.loan?.id);
    const now = await this.open({ user }, session.cluster.name, permissions);
    return now.key() === session.key();
  }
}
