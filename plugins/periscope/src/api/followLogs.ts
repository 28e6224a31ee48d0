import {
  LogEvent,
  LogQuery,
  LogSubject,
} from '@periscope/plugin-periscope-common';
import { RunError } from './describeFailure';
import { LiveConnection, LiveListener } from './LiveConnection';

/**
 * One follow on the live socket. It ends with the socket, since only its reader knows where to go on from; and says
 * whether anything came.
 */
export async function* followLogs(
  live: LiveConnection,
  subject: LogSubject,
  query: LogQuery,
  signal: AbortSignal,
): AsyncGenerator<LogEvent[], boolean> {
  // The reader takes each batch before the next message is handled, so this stays short.
  const waiting: Array<LogEvent[] | RunError | 'end'> = [];
  let hasHeard = false;
  let wake = (): void => {};
  const push = (item: (typeof waiting)[number]): void => {
    waiting.push(item);
    wake();
  };
  const end = (): void => push('end');
  const listener: LiveListener<'logs'> = {
    onMessage(message) {
      hasHeard = true;
      if (message.type === 'error') {
        push(new RunError(message.message, message.status));
      } else {
        push(message.isLast ? 'end' : message.events);
      }
    },
    // Until something has come, the same request is sent again once the socket is back.
    onDown: () => (hasHeard || !live.hasOpened) && end(),
  };
  const arrival = (): Promise<void> => new Promise(resolve => (wake = resolve));
  signal.throwIfAborted();
  signal.addEventListener('abort', end);
  const unsubscribe = live.subscribe(
    { type: 'logs', subject, query },
    listener,
  );
  try {
    for (;;) {
      if (waiting.length === 0) {
        await arrival();
      }
      const item = waiting.shift() ?? 'end';
      if (item === 'end') {
        return hasHeard;
      }
      if (item instanceof RunError) {
        throw item;
      }
      yield item;
    }
  } finally {
    signal.removeEventListener('abort', end);
    unsubscribe();
  }
}
