import { parseEntityRef } from '@backstage/catalog-model';
import {
  LogEvent,
  LogQuery,
  LogSubject,
} from '@periscope/plugin-periscope-common';
import { Backend, postOf, Transfer } from '../Backend';
import { followLogs } from '../followLogs';
import { LiveConnection } from '../LiveConnection';
import { clusterPath, entityPath, withQuery } from '../paths';
import { readLines } from '../readLines';
import { readWholeFile } from '../readWholeFile';

/** Three of the backend's heartbeats. */
const SILENCE_MS = 45_000;

export class LogClient {
  constructor(
    private readonly backend: Backend,
    private readonly live: LiveConnection,
  ) {}

  /** A follow ends when its connection does. `resume` goes on from there. */
  async *read(
    subject: LogSubject,
    query: LogQuery,
    signal: AbortSignal,
  ): AsyncIterable<LogEvent[]> {
    // Over HTTP/1.1 a browser has six connections for all its tabs, so a follow takes one only where WebSockets are blocked.
    if (
      query.follow &&
      (yield* followLogs(this.live, subject, query, signal))
    ) {
      return;
    }
    const silence = new AbortController();
    let timer: number | undefined;
    const expectMore = (): void => {
      window.clearTimeout(timer);
      timer = window.setTimeout(() => silence.abort(), SILENCE_MS);
    };
    try {
      expectMore();
      const response = await this.backend.send('logs', {
        ...postOf({ subject, query }),
        signal: AbortSignal.any([signal, silence.signal]),
      });
      for await (const line of readLines(response)) {
        expectMore();
        yield [JSON.parse(line)];
      }
    } finally {
      window.clearTimeout(timer);
    }
  }

  async download(
    subject: LogSubject,
    query: LogQuery,
    { signal, onProgress }: Transfer,
  ): Promise<Blob> {
    const asked = { ...query, format: 'text' };
    const path =
      'entityRef' in subject
        ? withQuery(
            entityPath(parseEntityRef(subject.entityRef), 'logs'),
            asked,
          )
        : clusterPath('logs', { ...asked, ...subject });
    return readWholeFile(await this.backend.send(path, { signal }), onProgress);
  }
}
