export { apiGroupsByResource } from './builtInResources';
export { lintRbac, RBAC_LINT_RULES } from './lintRbac';
export { catalogRefsInBindings } from './portalRules';
export * from './RbacFinding';
export { type KubernetesGet, listInPages } from './readCluster';
export { type Discovered, readDiscovery, readServed } from './readDiscovery';
export * from './readForReview';
