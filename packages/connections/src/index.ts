export { CallError } from './CallError';
export { distinctHeaders } from './distinctHeaders';
export { type WatchAnswer, WatchPool } from './WatchPool';
export { whenConnected } from './whenConnected';
