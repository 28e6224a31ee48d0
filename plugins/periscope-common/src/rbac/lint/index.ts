export { apiGroupsByResource } from './builtInResources';
export { lintRbac, RBAC_LINT_RULES } from './lintRbac';
export { catalogRefsInBindings } from './portalRules';
export * from './RbacFinding';
export { type KubernetesGet, listInPages, readServed } from './readCluster';
export * from './readForReview';
