import type { ProblemFinding } from '@periscope/plugin-periscope-node';
import { ContainerCase } from './ContainerCase';
import { probeKillFinding } from './probes';

/** A run that is this much longer than the last one counts as a recovery, once it has also lasted twice as long. */
const RECOVERY_SECONDS = 10;
/** The kubelet forgets its back-off after a run of this length. */
const STABLE_SECONDS = 600;
const RECENT_OOM_SECONDS = 3600;

const EXIT_CODES: Record<number, string> = {
  1: 'the program reported an error',
  2: 'usually wrong arguments, or a panic',
  126: 'the command is not executable',
  127: 'a command was not found',
  130: 'it was interrupted (SIGINT)',
  132: 'an illegal instruction (SIGILL), as when a program is built for another processor',
  134: 'the program aborted (SIGABRT)',
  137: 'it was killed (SIGKILL)',
  139: 'a segmentation fault (SIGSEGV)',
  143: 'it was told to stop (SIGTERM)',
  255: 'the program failed, or is built for another architecture',
};

/** Whether the container's last end still matters. One that has restarted and then run for longer has recovered. */
export function isFailingNow({
  pod,
  status,
  role,
  cluster,
}: ContainerCase): boolean {
  const {
    state = {},
    lastState: { terminated: last } = {},
    restartCount,
  } = status;
  if (state.terminated) {
    const keepsRunning =
      role === 'sidecar' ||
      (role === 'container' && pod.spec?.restartPolicy === 'Always');
    return (
      state.terminated.exitCode !== 0 || (keepsRunning && restartCount > 0)
    );
  }
  if (!last || state.waiting) {
    return Boolean(last) && state.waiting?.reason === 'CrashLoopBackOff';
  }
  const lastRunSeconds =
    (Date.parse(last.finishedAt ?? '') - Date.parse(last.startedAt ?? '')) /
    1000;
  // After one restart, a container that is ready again has most likely been put right.
  return (
    (restartCount > 1 || !status.ready) &&
    lastRunSeconds < STABLE_SECONDS &&
    !cluster.hasLasted(
      state.running?.startedAt,
      Math.min(STABLE_SECONDS, 2 * lastRunSeconds + RECOVERY_SECONDS),
    )
  );
}

export function crashFinding(one: ContainerCase): ProblemFinding | undefined {
  const { pod, spec, status, title, cluster } = one;
  const { restartCount, state } = status;
  const ended = state?.terminated ?? status.lastState?.terminated;
  const isOom = ended?.reason === 'OOMKilled';
  const isFailing = isFailingNow(one);
  const isRecurring =
    isOom &&
    restartCount > 2 &&
    !cluster.hasLasted(ended.finishedAt, RECENT_OOM_SECONDS);
  if (!ended || !(isFailing || isRecurring)) {
    return undefined;
  }
  const { exitCode } = ended;
  const event = cluster
    .warningsOf(pod, spec.name)
    .find(({ reason }) => reason === 'BackOff');
  const facts = {
    evidence: [
      restartCount > 0
        ? `It has restarted ${restartCount === 1 ? 'once' : `${restartCount} times`}.`
        : undefined,
      ended.message && `Its termination message: ${ended.message}`,
    ],
    event,
    // The pod's own condition begins again with each run.
    ...(event?.firstSeen && { since: event.firstSeen }),
    log: {
      container: spec.name,
      previous: !state?.terminated,
      run: `${ended.startedAt}/${ended.finishedAt}`,
    },
  };
  if (isOom) {
    const limit =
      spec.resources?.limits?.memory ?? pod.spec?.resources?.limits?.memory;
    return {
      ...facts,
      code: 'OOMKilled',
      severity: isFailing ? 'error' : 'warning',
      summary: limit
        ? `${title} was killed for using more memory than its limit of ${limit}.`
        : `${title} was killed for using more memory than its limit, which is the node's own: it sets none.`,
      fix: limit
        ? 'Raise its memory limit, or make it use less.'
        : 'Set a memory request that matches what it uses.',
      action: 'edit',
    };
  }
  const killed = probeKillFinding(one, exitCode);
  if (killed) {
    return {
      ...facts,
      ...killed,
      evidence: [...(killed.evidence ?? []), facts.evidence[0]],
    };
  }
  if (exitCode === 0) {
    return {
      ...facts,
      code: 'ContainerExits',
      summary: `${title} exits with code 0, and keeps being restarted.`,
      fix: 'Give it a command that keeps running in the foreground, or run it as a Job.',
      action: 'edit',
    };
  }
  const isLooping = pod.spec?.restartPolicy !== 'Never';
  const meaning = EXIT_CODES[exitCode];
  return {
    ...facts,
    code: isLooping ? 'CrashLoop' : 'ContainerFailed',
    summary: `${title} ${isLooping ? 'keeps crashing' : 'has failed'}, with exit code ${exitCode}${meaning ? `: ${meaning}` : ''}.`,
    fix: [126, 127].includes(exitCode)
      ? "Correct the container's command."
      : 'Fix the error in its last log lines.',
    action: 'edit',
  };
}
