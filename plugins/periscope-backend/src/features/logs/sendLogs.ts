import { LoggerService } from '@backstage/backend-plugin-api';
import {
  isLogLine,
  LogEvent,
  logSourceKey,
  toError,
} from '@periscope/plugin-periscope-common';
import { Response } from 'express';
import { once } from 'node:events';
import { statusOf } from '../../core/util/HttpError';

/** A client that reads nothing for this long is disconnected. */
const STALLED_CLIENT_MS = 5 * 60 * 1000;

interface Format {
  contentType: string;
  print(event: LogEvent): string;
}

function isForViewers(event: LogEvent): boolean {
  return !isLogLine(event) && ['sources', 'ready'].includes(event.notice);
}

const NDJSON = 'application/x-ndjson; charset=utf-8';

export const LOG_FORMATS = {
  viewer: {
    contentType: NDJSON,
    print: event => `${JSON.stringify(event)}\n`,
  },
  ndjson: {
    contentType: NDJSON,
    print: event => (isForViewers(event) ? '' : `${JSON.stringify(event)}\n`),
  },
  text: {
    contentType: 'text/plain; charset=utf-8',
    print(event) {
      if (isLogLine(event)) {
        return `${event.time} ${logSourceKey(event)} ${event.message}${event.cut ? ' [cut at 1 MiB]' : ''}\n`;
      }
      // A log line begins with its time, so a container cannot forge a notice.
      if (!('text' in event)) {
        return '';
      }
      const source =
        event.notice === 'empty'
          ? []
          : [event.cluster, event.pod, event.container];
      return `# ${[event.notice, ...source].filter(Boolean).join(' ')}: ${event.text.replace(/\s+/g, ' ')}\n`;
    },
  },
} satisfies Record<string, Format>;

/** Writes at the client's pace. A failure before the first byte is the answer's status; after it, its last line. */
export async function sendLogs(
  read: (signal: AbortSignal) => AsyncIterable<LogEvent[]>,
  { contentType, print }: Format,
  response: Response,
  logger: LoggerService,
): Promise<void> {
  const hungUp = new AbortController();
  response.once('close', () => hungUp.abort());
  if (response.closed) {
    return;
  }
  try {
    for await (const events of read(hungUp.signal)) {
      if (!response.headersSent) {
        response.setHeader('content-type', contentType);
        response.setHeader('cache-control', 'no-store, no-transform');
        response.setHeader('x-accel-buffering', 'no');
        response.flushHeaders();
      }
      if (!response.write(events.map(print).join(''))) {
        const stalled = setTimeout(() => response.destroy(), STALLED_CLIENT_MS);
        await once(response, 'drain', hungUp).finally(() =>
          clearTimeout(stalled),
        );
      }
    }
  } catch (error) {
    if (hungUp.signal.aborted) {
      return;
    }
    if (!response.headersSent) {
      throw error;
    }
    response.write(print({ notice: 'error', text: wordsFor(error, logger) }));
  }
  response.end();
}

export function wordsFor(error: unknown, logger: LoggerService): string {
  if (statusOf(error) !== 500) {
    return toError(error).message;
  }
  logger.error('A read of logs failed', toError(error));
  return "The logs could not be read. The backend's own log has the cause.";
}
