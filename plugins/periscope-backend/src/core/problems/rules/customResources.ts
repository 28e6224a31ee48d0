import type {
  KubernetesObject,
  ProblemFinding,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { asJson } from '../objects';
import { healthOfResource } from '../operators';

/** For a state that an operator also reports while it is starting. */
const STARTING_SECONDS = 300;

export function customResourceFindings(
  object: KubernetesObject,
  cluster: RuleContext,
): ProblemFinding[] {
  const { kind, metadata } = object;
  const {
    state,
    phrase = 'is not ready',
    reason,
    message,
    since,
    advice,
    mayBeStarting,
  } = healthOfResource(asJson(object));
  if (
    (state !== 'failing' && state !== 'degraded') ||
    metadata.deletionTimestamp
  ) {
    return [];
  }
  return [
    {
      code: state === 'failing' ? 'ResourceFailing' : 'ResourceDegraded',
      severity: state === 'failing' ? 'error' : 'warning',
      summary: `The ${kind} ${metadata.name} ${phrase}${message ? `: ${message}` : '.'}`,
      evidence: [[reason, message].filter(Boolean).join(': ')],
      fix: advice ?? "Read its events, and its operator's log.",
      since,
      // If its pods have a problem, that is the cause.
      dependsOn: [object],
      isSymptom:
        mayBeStarting &&
        !cluster.hasLasted(
          since ?? metadata.creationTimestamp,
          STARTING_SECONDS,
        ),
    },
  ];
}
