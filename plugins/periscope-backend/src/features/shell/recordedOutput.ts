import { Knex } from 'knex';
import { AuditSettings } from '../../core/config/auditSettings';

const DAY_MS = 24 * 60 * 60 * 1000;
const TABLE = 'shell_output';
/** SQLite reads on the event loop, and a piece may have 256 KiB. */
const PIECES_PER_READ = 16;
const PIECES_PER_DELETE = 200;

export interface OutputPiece {
  request_id: string;
  piece: number;
  started_ms: number;
  content: string;
}

/** It may be repeated, after a failure that left it unclear whether the piece was stored. */
export async function storePiece(
  knex: Knex,
  piece: OutputPiece,
): Promise<void> {
  await knex(TABLE).insert(piece).onConflict(['request_id', 'piece']).ignore();
}

/** The whole asciicast file, or nothing. */
export async function readOutput(knex: Knex, id: string): Promise<string> {
  const pieces: string[] = [];
  let batch: Array<Pick<OutputPiece, 'piece' | 'content'>> = [];
  do {
    batch = await knex(TABLE)
      .where({ request_id: id })
      .where('piece', '>', batch.at(-1)?.piece ?? -1)
      .orderBy('piece')
      .limit(PIECES_PER_READ)
      .select('piece', 'content');
    pieces.push(...batch.map(({ content }) => content));
    await new Promise(setImmediate);
  } while (batch.length === PIECES_PER_READ);
  return pieces.join('');
}

export function keptSinceMs({ retentionDays }: AuditSettings): number {
  return retentionDays === null ? 0 : Date.now() - retentionDays * DAY_MS;
}

/** A little at a time, since SQLite has one writer and the audit history must not wait for long. */
export async function expireOutput(
  knex: Knex,
  beforeMs: number,
): Promise<void> {
  const key = ['request_id', 'piece'];
  let removed: number;
  do {
    removed = await knex(TABLE)
      .whereIn(
        key,
        knex(TABLE)
          .select(key)
          .where('started_ms', '<', beforeMs)
          .limit(PIECES_PER_DELETE),
      )
      .delete();
    await new Promise(setImmediate);
  } while (removed > 0);
}
