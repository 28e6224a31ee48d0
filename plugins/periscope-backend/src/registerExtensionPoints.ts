import {
  BackendPluginRegistrationPoints,
  createExtensionPoint,
} from '@backstage/backend-plugin-api';
import type {
  AuditSink,
  ClusterSupplier,
  CredentialSource,
  GroupResolver,
  PeriscopeAuditExtensionPoint,
  PeriscopeClustersExtensionPoint,
  PeriscopeCredentialsExtensionPoint,
  PeriscopeGroupsExtensionPoint,
  PeriscopeProblemsExtensionPoint,
  ProblemRule,
} from '@periscope/plugin-periscope-node';

/** What backend modules have added. The lists are complete by the time that the plugin's `init` runs. */
export interface Extensions {
  auditSinks: AuditSink[];
  clusterSuppliers: ClusterSupplier[];
  credentialSources: CredentialSource[];
  groupResolvers: GroupResolver[];
  problemRules: ProblemRule[];
}

const EXTENSION_ID = /^[a-z][a-z0-9-]{0,62}$/;

/**
 * Only types come from `periscope-node`, and Backstage matches extension points by id. A portal that has no module
 * therefore needs no resolution for that package, whose name Yarn would otherwise look up on npm.
 */
export function registerExtensionPoints(
  env: BackendPluginRegistrationPoints,
): Extensions {
  const provide = <T>(id: string, implementation: T): void =>
    env.registerExtensionPoint(createExtensionPoint<T>({ id }), implementation);
  const extensions: Extensions = {
    auditSinks: [],
    clusterSuppliers: [],
    credentialSources: [],
    groupResolvers: [],
    problemRules: [],
  };
  provide<PeriscopeAuditExtensionPoint>('periscope.audit', {
    addAuditSink: adderOf('audit sink', extensions.auditSinks),
  });
  provide<PeriscopeClustersExtensionPoint>('periscope.clusters', {
    addClusterSupplier: adderOf(
      'cluster supplier',
      extensions.clusterSuppliers,
    ),
  });
  provide<PeriscopeCredentialsExtensionPoint>('periscope.credentials', {
    addCredentialSource: adderOf(
      'credential source',
      extensions.credentialSources,
    ),
  });
  provide<PeriscopeGroupsExtensionPoint>('periscope.groups', {
    addGroupResolver: adderOf('group resolver', extensions.groupResolvers),
  });
  provide<PeriscopeProblemsExtensionPoint>('periscope.problems', {
    addProblemRule: adderOf('problem rule', extensions.problemRules),
  });
  return extensions;
}

function adderOf<T extends { readonly id: string }>(
  what: string,
  added: T[],
): (extension: T) => void {
  return extension => {
    const { id } = extension;
    if (typeof id !== 'string' || !EXTENSION_ID.test(id)) {
      throw new Error(
        `The id of a Periscope ${what} must be up to 63 lower-case letters, digits and hyphens, not ${JSON.stringify(id)}.`,
      );
    }
    if (added.some(other => other.id === id)) {
      throw new Error(`Periscope already has the ${what} "${id}".`);
    }
    added.push(extension);
  };
}
