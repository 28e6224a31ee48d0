import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, ApiServer } from '../cluster/ApiServer';
import { log, messageOf } from '../log';

const BEAT_MS = 1000;
const ASK_EVERY_BEATS = 5;

/**
 * Keeps the files that the pod's probes look at, so that the agent needs no port. `alive` is touched as long as it
 * runs, and `ready` exists while both the portal and the API server can be reached.
 */
export async function keepHealth(
  dir: string,
  apiServer: ApiServer,
  isConnected: () => boolean,
  signal: AbortSignal,
): Promise<void> {
  const ready = join(dir, 'ready');
  let fault: string | undefined = 'it has not been asked yet';
  const ask = async (): Promise<void> => {
    const now = await apiServer.json('GET', '/api').then(
      () => undefined,
      // A busy server has been reached, and has accepted the token.
      error =>
        error instanceof ApiError && error.status === 429
          ? undefined
          : messageOf(error),
    );
    if (now && now !== fault) {
      log('warn', `Cannot use the API server: ${now}`);
    }
    fault = now;
  };
  for (let beat = 0; !signal.aborted; beat++) {
    if (beat % ASK_EVERY_BEATS === 0) {
      ask();
    }
    await writeFile(join(dir, 'alive'), new Date().toISOString());
    await (isConnected() && !fault
      ? writeFile(ready, '')
      : rm(ready, { force: true }));
    await sleep(BEAT_MS, undefined, { signal }).catch(() => {});
  }
  await rm(ready, { force: true });
}
