import type { LogEvent } from '@periscope/plugin-periscope-common';
import { CliError, EXIT } from '../CliError';
import { Portal } from '../Portal';
import { LogRequest } from './logRequest';

/** The backend cuts a message at 1 MiB, which JSON's escapes can make six times as long. */
const MAX_LINE_LENGTH = 8 * 1024 * 1024;

/** The events of one request, a batch for each chunk. Throws if the answer is cut off. */
export async function* readLogs(
  portal: Portal,
  request: LogRequest,
): AsyncGenerator<LogEvent[]> {
  const body = await portal.stream('logs', {
    method: 'POST',
    body: request,
    isPatient: !request.query.follow,
  });
  let rest = '';
  try {
    for await (const chunk of body.setEncoding('utf8')) {
      const lines = (rest + chunk).split('\n');
      rest = lines.pop() ?? '';
      yield lines.filter(Boolean).map(line => JSON.parse(line));
      if (rest.length > MAX_LINE_LENGTH) {
        break;
      }
    }
    if (rest === '') {
      return;
    }
  } catch {
    // Reported below, in the same way as a response that ends in the middle of a line.
  }
  throw new CliError(
    EXIT.unavailable,
    'The connection to the portal broke, so these logs are incomplete.',
  );
}
