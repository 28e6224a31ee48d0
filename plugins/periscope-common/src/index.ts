export * from './labelSelector';
export * from './manifests';
export * from './serviceScope';
export * from './tiers';
export * from './wire/access';
export * from './wire/apply';
export * from './wire/audit';
export * from './wire/workloads';
