export { healthOfResource } from './healthOfResource';
export { OPERATOR_KINDS } from './operatorKinds';
export type { ResourceHealth } from './types';
