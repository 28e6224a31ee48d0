import { AuditFormat } from '@periscope/plugin-periscope-common';
import { Response } from 'express';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { OpenRecord } from '../../core/auditStore/AuditWriter';
import {
  inBatches,
  RecordSearch,
} from '../../core/auditStore/search/RecordSearch';
import { EXPORT_FORMATS } from './exportFormats';

const BATCH_SIZE = 250;
/** A client that reads nothing for this long is disconnected. */
const IDLE_TIMEOUT_MS = 60_000;

/** Streams at the client's pace. On an error the connection is cut, so that a partial export cannot look complete. */
export async function exportRecords(
  search: RecordSearch,
  format: AuditFormat,
  record: OpenRecord,
  response: Response,
): Promise<void> {
  const { contentType, head, line } = EXPORT_FORMATS[format];
  let exported = 0;
  async function* chunks(): AsyncGenerator<string> {
    yield head;
    for await (const batch of inBatches(BATCH_SIZE, (...next) =>
      search.records(...next),
    )) {
      exported += batch.length;
      yield batch.map(found => line(found.record)).join('');
    }
  }

  const day = new Date().toISOString().slice(0, 10);
  response.attachment(`periscope-audit-${day}.${format}`);
  response.setHeader('content-type', contentType);
  response.setHeader('cache-control', 'no-store, no-transform');
  response.setHeader('x-accel-buffering', 'no');
  response.setTimeout(IDLE_TIMEOUT_MS, () => response.destroy());
  try {
    await pipeline(Readable.from(chunks(), { highWaterMark: 1 }), response, {
      end: false,
    });
    await record.finish({ outcome: 'success', details: { exported } });
    response.end();
  } catch {
    response.destroy();
    await record.finish({
      outcome: 'failure',
      reason: 'Cut off before its end',
      details: { exported },
    });
  }
}
