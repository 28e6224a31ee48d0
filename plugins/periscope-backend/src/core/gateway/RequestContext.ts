import { Caller } from '../identity/Callers';
import { Gateway } from './Gateway';

/** Somebody who is calling one cluster. */
export interface RequestContext {
  gateway: Gateway;
  caller: Caller;
  cluster: string;
}
