import type { LogEvent } from '@periscope/plugin-periscope-common';
import { setTimeout as sleep } from 'node:timers/promises';
import { CliError, EXIT } from '../CliError';
import { warn } from '../output';
import { Portal } from '../Portal';
import { FollowPosition } from './FollowPosition';
import { LogRequest } from './logRequest';
import { readLogs } from './readLogs';

const FIRST_PAUSE_MS = 500;
const MAX_PAUSE_MS = 5000;
const MAX_OUTAGE_MS = 15 * 60_000;
/** A portal that is starting answers 404 until it has loaded the plugin and the catalog. */
const MAX_NOT_FOUND_MS = 60_000;

/** Follows a log through outages of the portal and renewals of the sign-in. It ends only by throwing. */
export async function* followLogs(
  portal: Portal,
  { subject, query }: LogRequest,
): AsyncGenerator<LogEvent[]> {
  const position = new FollowPosition(query);
  let hasBegun = false;
  let outage: { sinceMs: number; notFoundSinceMs?: number } | undefined;
  for (
    let pauseMs = FIRST_PAUSE_MS;
    ;
    pauseMs = Math.min(2 * pauseMs, MAX_PAUSE_MS)
  ) {
    let hasToken = false;
    try {
      await portal.token();
      hasToken = true;
      for await (const events of readLogs(portal, {
        subject,
        query: position.query,
      })) {
        if (outage) {
          warn('Reconnected.');
        }
        [hasBegun, outage, pauseMs] = [true, undefined, FIRST_PAUSE_MS];
        events.forEach(event => position.advance(event));
        yield events;
      }
    } catch (error) {
      if (!hasBegun || !(error instanceof CliError)) {
        throw error;
      }
      const nowMs = Date.now();
      const isNotFound = error.exitCode === EXIT.notFound;
      if (outage) {
        outage.notFoundSinceMs = isNotFound
          ? (outage.notFoundSinceMs ?? nowMs)
          : undefined;
      }
      const { sinceMs = nowMs, notFoundSinceMs = nowMs } = outage ?? {};
      // A sign-in cannot be renewed while the portal is down.
      const mayPass =
        !hasToken || isNotFound || error.exitCode === EXIT.unavailable;
      if (
        !mayPass ||
        nowMs - sinceMs > MAX_OUTAGE_MS ||
        nowMs - notFoundSinceMs > MAX_NOT_FOUND_MS
      ) {
        throw error;
      }
    }
    if (!outage) {
      outage = { sinceMs: Date.now() };
      warn('The connection to the portal was lost. Reconnecting.');
    }
    await sleep(pauseMs);
  }
}
