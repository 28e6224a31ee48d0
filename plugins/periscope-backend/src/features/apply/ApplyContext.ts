import { Gateway } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { ApplyItem } from './ApplyItem';
import { DetailBudget } from './DetailBudget';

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
  /** Storing outcomes and printing results, which the next document need not wait for, and the report must. */
  background: Array<Promise<void>>;
  /** Aborts when the client hangs up. */
  signal: AbortSignal;
}
