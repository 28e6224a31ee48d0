import { Audit } from '../../core/auditStore/openAudit';
import { AuditFilter } from '../../core/auditStore/search/AuditFilter';
import { RecordSearch } from '../../core/auditStore/search/RecordSearch';
import { ServiceScopes } from '../../core/clusters/ServiceScopes';
import { Gateway } from '../../core/gateway';
import { withOnlyGrant } from '../../core/identity/accessOf';
import { AccessPolicy, AuditAccess } from '../../core/identity/AccessPolicy';
import { Caller } from '../../core/identity/Callers';
import { Filters } from './historyQuery';
import { NamespaceReach } from './NamespaceReach';

/** The only way to a search, so that pages, counts and exports obey one rule for who reads what. */
export class History {
  readonly #namespaceReach: NamespaceReach;

  constructor(
    private readonly audit: Audit,
    private readonly policy: AccessPolicy,
    private readonly scopes: ServiceScopes,
    gateway: Gateway,
  ) {
    this.#namespaceReach = new NamespaceReach(gateway, audit.knex);
  }

  /** Throws 403 for a user who may not even read their own records. */
  async admit({ user }: Caller): Promise<AuditAccess> {
    const access = await this.policy.auditAccess(user);
    if (!access.isAdmin) {
      // Audit admins need no tier; all other users do.
      await this.policy.clustersFor(user, 'audit');
    }
    return access;
  }

  async search(
    caller: Caller,
    { entityRef, ...filter }: Filters,
  ): Promise<{ search: RecordSearch; warnings: string[] }> {
    await this.admit(caller);
    const service = entityRef
      ? {
          entityRef,
          scope: await this.scopes.find(entityRef, caller.credentials),
        }
      : undefined;
    return this.open(caller, { ...filter, service });
  }

  /** With `only`, other users' records are looked for in just those namespaces. */
  async open(
    caller: Caller,
    filter: AuditFilter,
    only = filter.namespace ? [filter.namespace] : undefined,
  ): Promise<{ search: RecordSearch; warnings: string[] }> {
    const { reach, byNamespace } = await this.admit(caller);
    const inQuestion = filter.cluster
      ? [filter.cluster]
      : filter.service?.scope.clusters;
    const { namespaces, warnings } = await this.#namespaceReach.of(
      // A grant does not give access to other users' records.
      { ...caller, user: withOnlyGrant(caller.user, undefined) },
      filter.actor === caller.user.ref
        ? []
        : byNamespace.filter(({ name }) => inQuestion?.includes(name) ?? true),
      only,
    );
    const reader = { actor: caller.user.ref, reach, namespaces };
    return {
      search: await RecordSearch.begin(this.audit.knex, reader, filter),
      warnings,
    };
  }
}
