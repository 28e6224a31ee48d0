import {
  AuditVerification,
  ChainFault,
} from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { yieldToOthers } from '../../util/yieldToOthers';
import { StoredEntry, TERMS_TABLE } from '../auditEntries';
import { ChainKeys, formatLink, Link } from './ChainKeys';
import { ChainState } from './chainState';
import { Expiry } from './expireEntries';
import { readEntries, termsDue } from './readEntries';

type Break = NonNullable<AuditVerification['firstBroken']>;

export interface VerifyOptions {
  /** A head from the logs, which must be in the chain unless it has expired. */
  loggedHead?: Link;
  signal?: AbortSignal;
  onVerified?(entry: StoredEntry): void;
}

/** One pass over the entries, as of one state of the chain. */
export class ChainWalk {
  checked = 0;
  #previous: Link;
  #isExpiryVouchedFor: boolean;
  #expiredBreak: Break | undefined;

  constructor(
    private readonly knex: Knex,
    private readonly keys: ChainKeys,
    private readonly chain: ChainState,
    private readonly options: VerifyOptions,
  ) {
    this.#previous = chain.expired;
    this.#isExpiryVouchedFor = chain.expired.seq === 0;
  }

  async findBreak(): Promise<Break | undefined> {
    // Reported only if the entries are intact, since editing an entry also makes its record's terms look wrong.
    let hidden: Break | undefined;
    for (;;) {
      this.options.signal?.throwIfAborted();
      const { knex, chain } = this;
      const entries = await readEntries(
        knex,
        this.#previous.seq,
        chain.lastSeq,
      );
      if (entries.length === 0) {
        return this.#checkEnds() ?? hidden ?? this.#expiredBreak;
      }
      for (const entry of entries) {
        const found = this.#step(entry);
        if (found) {
          return found;
        }
      }
      // An outcome that is stored between two reads changes its record's terms, so a mismatch is checked twice.
      hidden ??=
        (await findHidden(knex, entries)) && (await findHidden(knex, entries));
      // SQLite queries never yield to the event loop.
      await yieldToOthers();
    }
  }

  #step(entry: StoredEntry): Break | undefined {
    const seq = Number(entry.seq);
    const broken = (fault: ChainFault, message: string): Break => ({
      seq,
      id: entry.record_id,
      fault,
      message,
    });
    const verdict = this.keys.check(this.#previous, entry);
    if (verdict === 'differs') {
      return seq === this.#previous.seq + 1
        ? broken('edited', `Entry ${seq} was edited, moved or put in.`)
        : broken(
            'removed',
            `What stood between entries ${this.#previous.seq} and ${seq} was removed.`,
          );
    }
    if (verdict !== 'matches') {
      return broken(
        'unknown-key',
        verdict === 'unkeyed'
          ? `Entry ${seq} was hashed without a key. If audit.key was set later, set audit.unkeyedThrough to the number of the last head that was logged before that. Otherwise the entry is forged.`
          : `Entry ${seq} was hashed with a key that is neither audit.key nor among audit.previousKeys. Unless a key was changed, the entry is forged.`,
      );
    }
    const { loggedHead } = this.options;
    if (seq === loggedHead?.seq && entry.hash !== loggedHead.hash) {
      return broken(
        'cut-off',
        `Entry ${seq} is not the one that was logged as the head. The history was cut off or rewritten at or before it.`,
      );
    }

    this.#previous = { seq, hash: entry.hash ?? '' };
    this.options.onVerified?.(entry);
    this.checked += entry.phase === 'intent' ? 1 : 0;
    if (entry.phase === 'expiry') {
      const { through, brokenAt }: Expiry = JSON.parse(entry.details);
      this.#isExpiryVouchedFor ||= through === formatLink(this.chain.expired);
      if (brokenAt !== undefined) {
        this.#expiredBreak ??= {
          seq: brokenAt,
          fault: 'expired-broken',
          message: `The chain was broken at entry ${brokenAt}, which retention has since removed. What is left verifies.`,
        };
      }
    }
    return undefined;
  }

  #checkEnds(): Break | undefined {
    const { head, expired } = this.chain;
    const last = this.#previous;
    if (!this.#isExpiryVouchedFor) {
      return {
        seq: expired.seq,
        fault: 'removed',
        message: `The entries up to ${expired.seq} were removed, and not by retention.`,
      };
    }
    const expected = Math.max(head.seq, this.options.loggedHead?.seq ?? 0);
    return formatLink(last) === formatLink(head) && last.seq >= expected
      ? undefined
      : {
          seq: last.seq + 1,
          fault: 'cut-off',
          message: `The history ends at entry ${last.seq}, which is not its head: that was entry ${expected}.`,
        };
  }
}

/** Finds a record that is intact, but that a filtered search would miss. */
async function findHidden(
  knex: Knex,
  entries: StoredEntry[],
): Promise<Break | undefined> {
  const due = await termsDue(knex, entries);
  const rows: Array<{ term: string; seq: number | string }> = await knex(
    TERMS_TABLE,
  ).whereBetween('seq', [entries[0].seq, entries[entries.length - 1].seq]);
  const stored = new Set(rows.map(({ seq, term }) => `${seq} ${term}`));
  const hidden = due.find(({ seq, terms }) =>
    terms.some(term => !stored.has(`${seq} ${term}`)),
  );
  return (
    hidden && {
      seq: hidden.seq,
      id: hidden.id,
      fault: 'hidden',
      message: `The record of entry ${hidden.seq} is whole, but was taken out of the search index, so filters can miss it.`,
    }
  );
}
