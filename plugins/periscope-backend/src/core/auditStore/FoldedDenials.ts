import { randomUUID } from 'node:crypto';
import { TokenBuckets } from '../util/TokenBuckets';
import { Intent, Outcome } from './Attempt';

/** The rate, per user, of denials that get a record of their own. */
const RATE = { burst: 200, intervalMs: 30_000 };
const FOLD_MS = 60_000;
/** How many pairs of a cluster and a verb are counted separately, per user and minute. */
const MAX_FOLDS = 5;

interface Fold {
  intent: Intent;
  outcome: Outcome;
  count: number;
}

/** Above a rate limit, folds a user's denied calls into one record a minute, so that they cannot fill the database. */
export class FoldedDenials {
  readonly #buckets = new TokenBuckets(RATE);
  readonly #foldsByActor = new Map<string, Map<string, Fold>>();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: (intent: Intent, outcome: Outcome) => Promise<void>,
  ) {}

  /** Whether the user is still within the rate. If so, this denial counts against it. */
  hasRoomFor(actor: string): boolean {
    return this.#buckets.take(actor);
  }

  fold(intent: Intent, outcome: Outcome): void {
    const { actor, groups, mode, tier, sourceAddress } = intent;
    const folds = this.#foldsByActor.get(actor) ?? new Map<string, Fold>();
    this.#foldsByActor.set(actor, folds);
    const own = `${intent.cluster} ${intent.verb} ${outcome.outcome}`;
    const isApart = folds.has(own) || folds.size < MAX_FOLDS;
    const { cluster, verb } = isApart
      ? intent
      : { cluster: '', verb: 'access' };
    const fold = folds.get(isApart ? own : '') ?? {
      // The calls may name different objects, so the record names none.
      intent: {
        ...{ actor, groups, mode, tier, sourceAddress, cluster, verb },
        requestId: randomUUID(),
        dryRun: false,
      },
      outcome: { outcome: outcome.outcome, reason: outcome.reason },
      count: 0,
    };
    fold.count++;
    folds.set(isApart ? own : '', fold);
    this.#timer ??= setTimeout(() => void this.flush(), FOLD_MS).unref();
  }

  async flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const all = [...this.#foldsByActor.values()].flatMap(folds => [
      ...folds.values(),
    ]);
    this.#foldsByActor.clear();
    await Promise.all(
      all.map(({ intent, outcome, count }) =>
        this.store({ ...intent, details: { count } }, outcome),
      ),
    );
  }
}
