import type { ResourceHealth } from './types';

const MAX_LENGTH = 200;

/** Turns `ImagePullBackOff` or `CREATE_FAILED` into lower-case words. */
export function wordsOf(text = ''): string {
  return text
    .slice(0, MAX_LENGTH)
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/([A-Z])([A-Z][a-z])/g, '$1 $2')
    .replace(/[^a-zA-Z\d]+/g, ' ')
    .trim()
    .toLowerCase();
}

const FAILURE =
  /\b(fail(ed|ure|ures|ing)?(?! over)|err|error(s|ed)?|invalid|denied|rejected|forbidden|unauthorized|stalled|aborted|exceeded|timed out|timeout|back ?off|unrecoverable|broken|crashed|fatal|misconfigured)\b|^red$/;
const NO_FAILURE = /\b(no|not|without) (errors?|failed|failures?|degraded)\b/;
const IMPAIRED = /\b(degraded|warning|unhealthy)\b|^yellow$/;
const NEGATED =
  /\b(not|unavailable|unready|unreachable|offline|missing|down)\b/;
const WORKING =
  /\b(progress(ing)?|pending|wait(ing)?|awaiting|creating|initiali[sz]ing|provisioning|reconciling|starting|restarting|updating|upgrading|deploying|installing|scaling|syncing|issuing|preparing|processing|applying|building|restoring|rolling|queued|stopping|deleting|terminating|finali[sz]ing)\b/;
const RESTING =
  /\b(paused|suspended|hibernat(ed|ing)|stopped|disabled|cancell?ed)\b/;
const FINISHED = /^(complete|completed|finished|done)$/;
const WELL =
  /^(ready|healthy|running|active|available|succeeded|success|successful|bound|established|deployed|provisioned|synced|reconciled|valid|online|ok|green)$/;

/** Returns the state that a phase or a reason names. A failure wins: `ProvisioningFailed` is one. */
export function stateNamedBy(
  text: string | undefined,
): ResourceHealth['state'] {
  const words = wordsOf(text);
  if (NO_FAILURE.test(words)) return 'unknown';
  if (FAILURE.test(words)) return 'failing';
  if (IMPAIRED.test(words)) return 'degraded';
  if (RESTING.test(words) || FINISHED.test(words)) return 'idle';
  if (WORKING.test(words)) return 'progressing';
  return WELL.test(words) ? 'healthy' : 'unknown';
}

/** Returns whether a phase says only that the resource does not work, as `NotReady` does. */
export function namesAbsence(text: string | undefined): boolean {
  return NEGATED.test(wordsOf(text));
}
