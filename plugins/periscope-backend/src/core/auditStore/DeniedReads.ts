import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';
import { Intent, Outcome } from './Attempt';
import { AuditWriter } from './AuditWriter';

/** Records denials of plain reads. Screens and watches retry, so the same denial is recorded once a minute. */
export class DeniedReads {
  readonly #recent = new LRUCache<string, true>({ max: 10_000, ttl: 60_000 });

  constructor(private readonly writer: AuditWriter) {}

  async note(intent: Intent, outcome: Omit<Outcome, 'outcome'>): Promise<void> {
    const { requestId, ...denied } = intent;
    const key = hash('sha256', JSON.stringify([denied, outcome]), 'base64');
    if (!this.#recent.has(key)) {
      this.#recent.set(key, true);
      await this.writer.note(intent, { ...outcome, outcome: 'denied' });
    }
  }
}
