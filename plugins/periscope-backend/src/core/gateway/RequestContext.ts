import { Caller } from '../identity/Callers';
import { Gateway } from './Gateway';

/** One user's request to one cluster. */
export interface RequestContext {
  gateway: Gateway;
  caller: Caller;
  cluster: string;
}
