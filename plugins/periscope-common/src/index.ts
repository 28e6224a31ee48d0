export * from './labelSelector';
export * from './serviceScope';
export * from './tiers';
export * from './wire/access';
export * from './wire/audit';
export * from './wire/workloads';
