import {
  BackendFeature,
  createBackendModule,
} from '@backstage/backend-plugin-api';
import {
  AuditSink,
  GroupResolver,
  periscopeAuditExtensionPoint,
  periscopeGroupsExtensionPoint,
  periscopeProblemsExtensionPoint,
  ProblemRule,
} from '@periscope/plugin-periscope-node';

/** A backend module that adds these, through the extension points that `periscope-node` exports. */
export function extendedWith(added: {
  auditSinks?: AuditSink[];
  groupResolvers?: GroupResolver[];
  problemRules?: ProblemRule[];
}): BackendFeature {
  return createBackendModule({
    pluginId: 'periscope',
    moduleId: 'test',
    register(env) {
      env.registerInit({
        deps: {
          audit: periscopeAuditExtensionPoint,
          groups: periscopeGroupsExtensionPoint,
          problems: periscopeProblemsExtensionPoint,
        },
        async init({ audit, groups, problems }) {
          added.problemRules?.forEach(rule => problems.addProblemRule(rule));
          added.auditSinks?.forEach(sink => audit.addAuditSink(sink));
          added.groupResolvers?.forEach(one => groups.addGroupResolver(one));
        },
      });
    },
  });
}
