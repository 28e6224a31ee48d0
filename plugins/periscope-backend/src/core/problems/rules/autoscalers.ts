import type {
  ProblemFinding,
  ProblemRule,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { Autoscaler, conditionOf, Deployment, groupKindOf } from '../objects';
import { missingObject } from './missingObject';

/** New pods have no metrics for about a minute. */
const METRICS_SECONDS = 120;

export const autoscalerRule: ProblemRule<Autoscaler> = {
  id: 'autoscalers',
  kinds: [KINDS.HorizontalPodAutoscaler],
  check(autoscaler, cluster) {
    const { metadata, spec } = autoscaler;
    const title = `The autoscaler ${metadata.name}`;
    const unable = conditionOf(autoscaler, 'AbleToScale', 'False');
    const inactive = conditionOf(autoscaler, 'ScalingActive', 'False');
    const limited = conditionOf(autoscaler, 'ScalingLimited', 'True');
    if (!spec) {
      return [];
    }
    if (unable || (inactive && inactive.reason !== 'ScalingDisabled')) {
      const {
        reason,
        message = '',
        lastTransitionTime: since,
      } = unable ?? inactive ?? {};
      return faultFindings(autoscaler, title, message, cluster, since).map(
        finding => ({ evidence: [`${reason}: ${message}`], since, ...finding }),
      );
    }
    return limited?.reason === 'TooManyReplicas' && !inactive
      ? [
          {
            code: 'AutoscalerAtMaximum',
            severity: 'warning',
            summary: `${title} wants more than its maximum of ${spec.maxReplicas} replicas.`,
            evidence: [`${limited.reason}: ${limited.message}`],
            fix: 'Raise maxReplicas, or find out why the load is higher.',
            action: 'edit',
            since: limited.lastTransitionTime,
          },
        ]
      : [];
  },
};

function faultFindings(
  { metadata, spec }: Autoscaler,
  title: string,
  message: string,
  cluster: RuleContext,
  since?: string,
): ProblemFinding[] {
  const {
    apiVersion = 'apps/v1',
    kind = '',
    name = '',
  } = spec?.scaleTargetRef ?? {};
  const targetKind = groupKindOf({ apiVersion, kind });
  const target = cluster.get<Deployment>(targetKind, name, metadata.namespace);
  if (target === null) {
    return [
      {
        ...missingObject(
          cluster,
          targetKind,
          name,
          metadata.namespace,
          `as the target of the autoscaler ${metadata.name}`,
        ),
        code: 'AutoscalerTargetMissing',
      },
    ];
  }
  const pod = target?.spec?.template?.spec;
  // A percentage is of the request, so each container that is counted needs one.
  const [lack] = (spec?.metrics ?? []).flatMap(
    ({ resource, containerResource }) => {
      const metric = resource ?? containerResource;
      if (
        metric?.target.type !== 'Utilization' ||
        !Array.isArray(pod?.containers) ||
        pod.resources?.requests?.[metric.name]
      ) {
        return [];
      }
      return pod.containers
        .filter(
          container =>
            container.name === (containerResource?.container ?? container.name),
        )
        .filter(
          ({ resources }) =>
            !resources?.requests?.[metric.name] &&
            !resources?.limits?.[metric.name],
        )
        .map(
          container =>
            `the container ${container.name} has no ${metric.name} request`,
        );
    },
  );
  const [, said] = message.match(/(missing request for .*)/) ?? [];
  if (said || (lack && /resource|metric/i.test(message))) {
    return [
      {
        code: 'AutoscalerNeedsRequests',
        severity: 'warning',
        summary: `${title} cannot scale ${name}, because ${lack ?? `of a ${said}`}.`,
        fix: `Set that request in the ${kind} ${name}.`,
      },
    ];
  }
  return cluster.hasLasted(
    since,
    /did not receive metrics|no metrics returned|unready pods/.test(message)
      ? METRICS_SECONDS
      : 0,
  )
    ? [
        {
          code: 'AutoscalerInactive',
          severity: 'warning',
          summary: `${title} cannot scale ${name}: ${message.replace(/^the HPA (controller )?was unable to [^:]*: /, '')}`,
          fix: "Check the metric's name, and ask your platform team whether its metrics API is up.",
          dependsOn: target ? [target] : [],
        },
      ]
    : [];
}
