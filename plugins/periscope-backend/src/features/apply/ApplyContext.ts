import { Gateway } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { ApplyItem } from './ApplyItem';
import { DetailBudget } from './DetailBudget';
import { LiveObjects } from './LiveObjects';

/** What every step of one run shares. */
export interface ApplyContext {
  gateway: Gateway;
  caller: Caller;
  cluster: string;
  /** For documents that name none. */
  namespace: string;
  items: ApplyItem[];
  /** One for each user, so that one user's apply never removes the fields of another's. */
  fieldManager: string;
  details: DetailBudget;
  liveObjects: LiveObjects;
  /** Work such as storing outcomes and printing results. The next document need not wait for it, but the report must. */
  background: Array<Promise<void>>;
  /** Aborts when the client hangs up. */
  signal: AbortSignal;
}
