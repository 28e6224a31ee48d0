import { Audit } from '../audit/openAudit';
import { RecordSearch } from '../audit/search/RecordSearch';
import { ServiceScopes } from '../clusters/ServiceScopes';
import { Gateway } from '../gateway';
import { withOnlyLoan } from '../identity/accessOf';
import { AccessPolicy, AuditAccess } from '../identity/AccessPolicy';
import { Caller } from '../identity/Callers';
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

  /** Throws 403 for a person who may not even read their own records. */
  async admit({ person }: Caller): Promise<AuditAccess> {
    const access = await this.policy.auditAccess(person);
    if (!access.isAdmin) {
      // Audit admins need no tier; everybody else does.
      await this.policy.clustersFor(person, 'audit');
    }
    return access;
  }

  async search(
    caller: Caller,
    { entityRef, ...filter }: Filters,
  ): Promise<{ search: RecordSearch; warnings: string[] }> {
    const { reach, byNamespace } = await this.admit(caller);
    const service = entityRef
      ? {
          entityRef,
          scope: await this.scopes.find(entityRef, caller.credentials),
        }
      : undefined;
    const inQuestion = filter.cluster
      ? [filter.cluster]
      : service?.scope.clusters;
    const { namespaces, warnings } = await this.#namespaceReach.of(
      // Other people's records are not to be had by a loan.
      { ...caller, person: withOnlyLoan(caller.person, undefined) },
      filter.actor === caller.person.ref
        ? []
        : byNamespace.filter(({ name }) => inQuestion?.includes(name) ?? true),
      filter.namespace ? [filter.namespace] : undefined,
    );
    const reader = { actor: caller.person.ref, reach, namespaces };
    return {
      search: await RecordSearch.begin(this.audit.knex, reader, {
        ...filter,
        service,
      }),
      warnings,
    };
  }
}
