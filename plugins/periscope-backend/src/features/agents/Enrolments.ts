import {
  ConflictError,
  NotAllowedError,
  NotFoundError,
} from '@backstage/errors';
import { AgentStatus, AgentToken } from '@periscope/plugin-periscope-common';
import { Attempt, intentOf } from '../../core/auditStore/Attempt';
import { Audit } from '../../core/auditStore/openAudit';
import { AgentTunnels } from '../../core/clusters/AgentTunnels';
import { Cluster } from '../../core/clusters/Cluster';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { AgentSettings } from '../../core/config/agentSettings';
import {
  accessOf,
  isAdmitted,
  isInAny,
  ownAccessOf,
} from '../../core/identity/accessOf';
import { Caller } from '../../core/identity/Callers';
import {
  Denial,
  denialOf,
  missingPermission,
} from '../../core/identity/denials';
import { User } from '../../core/identity/UserResolver';
import {
  AgentRow,
  AgentStore,
  fingerprintOf,
  hasLiveToken,
} from './AgentStore';
import { identityValues, installCommand } from './installCommand';

/** What users do about a cluster's agent: see how it is, mint its token, and revoke its key. */
export class Enrolments {
  constructor(
    private readonly parts: {
      audit: Audit;
      portalUrl: string;
      registry: ClusterRegistry;
      settings: AgentSettings;
      store: AgentStore;
      tunnels: AgentTunnels;
    },
  ) {}

  async status({ user }: Caller, clusterName: string): Promise<AgentStatus> {
    const cluster = await this.#cluster(clusterName);
    const mayManage = !this.#denialToManage(user, cluster);
    const denial = accessOf(user, cluster)
      ? missingPermission(user, ['read'])
      : denialOf(user, cluster.authorization, cluster.name);
    if (denial && !mayManage) {
      throw denial.error;
    }

    const name = cluster.name.toLowerCase();
    const row = await this.parts.store.find(name);
    const held = this.parts.tunnels
      .held(name)
      .filter(({ agent }) => agent.enrolment === row?.enrolment);
    const contact = Math.max(
      Number(row?.contact_ms ?? 0),
      ...held.map(({ heardAt }) => heardAt),
    );
    return {
      state: held.length > 0 ? 'connected' : stateOf(row),
      agents: new Set(held.map(({ agent }) => agent.instance)).size,
      version: held.at(-1)?.agent.version ?? row?.version ?? undefined,
      lastContact: contact ? timeOf(contact) : undefined,
      key: row?.public_key
        ? {
            fingerprint: fingerprintOf(row.public_key),
            since: timeOf(row.key_since_ms),
          }
        : undefined,
      tokenExpiresAt: hasLiveToken(row)
        ? timeOf(row?.token_expires_ms)
        : undefined,
      mayManage,
    };
  }

  async mint(caller: Caller, clusterName: string): Promise<AgentToken> {
    const { store, portalUrl, settings } = this.parts;
    const cluster = await this.#managed(caller, clusterName, 'agent-token');
    const name = cluster.name.toLowerCase();
    // The cluster's owners may have narrowed the allowed identities, and enrolling again must not undo that.
    const identities = (await store.find(name))?.enrolled_by
      ? {}
      : identityValues(cluster);
    const record = await this.parts.audit.writer.begin(
      intentOf(caller, cluster, attempt('agent-token')),
    );
    // If this fails, whether it was stored is not known, and the record says so by having no outcome.
    const { token, expiresAt } = await store.mint(name, caller.user.ref);
    await record.finish({ outcome: 'success' });
    return {
      token,
      expiresAt: expiresAt.toISOString(),
      command: installCommand(settings.chart, {
        portalUrl,
        cluster: cluster.name,
        image: settings.image,
        ...identities,
        token,
      }),
    };
  }

  async revoke(caller: Caller, clusterName: string): Promise<void> {
    const { store, tunnels } = this.parts;
    const cluster = await this.#managed(caller, clusterName, 'agent-revoke');
    const name = cluster.name.toLowerCase();
    const row = await store.find(name);
    if (!row?.public_key && !hasLiveToken(row)) {
      throw new ConflictError(
        `The agent of ${cluster.name} has no key or token to revoke.`,
      );
    }
    // Revoking takes access away, so it does not wait for its record.
    await this.parts.audit.outbox.around(
      intentOf(caller, cluster, attempt('agent-revoke', row?.public_key)),
      async () => {
        await store.revoke(name);
        tunnels.held(name).forEach(tunnel => tunnel.cut());
        return { outcome: 'success' };
      },
    );
  }

  async #cluster(name: string): Promise<Cluster> {
    const cluster = await this.parts.registry.get(name);
    const { backend } = cluster.endpoint.credential;
    if (backend !== 'agent') {
      throw new NotFoundError(
        `${name} has no agent: its backend is ${backend}. Register it with backend: agent to give it one.`,
      );
    }
    return cluster;
  }

  async #managed(caller: Caller, name: string, verb: string): Promise<Cluster> {
    const cluster = await this.#cluster(name);
    const denial = this.#denialToManage(caller.user, cluster);
    if (denial) {
      await this.parts.audit.writer.note(
        intentOf(caller, cluster, attempt(verb)),
        { outcome: 'denied', reason: denial.reason },
      );
      throw denial.error;
    }
    return cluster;
  }

  #denialToManage(
    user: User,
    { name, authorization }: Cluster,
  ): Denial | undefined {
    const hasTiers = authorization.mode === 'tier';
    const isAdmin = hasTiers
      ? ownAccessOf(user, authorization)?.tier === 'admin'
      : isAdmitted(user, authorization) &&
        isInAny(user, this.parts.settings.adminGroups);
    if (isAdmin) {
      return missingPermission(user, ['write']);
    }
    const who = hasTiers
      ? 'the admin tier there, and not through temporary access'
      : 'a group in periscope.agents.adminGroups';
    return {
      reason: 'Not an admin of the cluster',
      error: new NotAllowedError(
        `Enrolling or revoking the agent of ${name} takes ${who}. Ask your platform team.`,
      ),
    };
  }
}

function attempt(verb: string, publicKey?: string | null): Attempt {
  const name = publicKey ? fingerprintOf(publicKey) : undefined;
  return { verb, kind: 'Agent', name, dryRun: false };
}

function stateOf(row: AgentRow | undefined): AgentStatus['state'] {
  if (row?.public_key) {
    return 'disconnected';
  }
  return row?.revoked_ms ? 'revoked' : 'unenrolled';
}

function timeOf(milliseconds: unknown): string {
  return new Date(Number(milliseconds)).toISOString();
}
