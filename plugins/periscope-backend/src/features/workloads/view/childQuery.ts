import {
  mapAt,
  matchesSelector,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import type { KubernetesObject } from '@periscope/plugin-periscope-node';
import { labelsOf, podSelectorOf } from '../../../core/kubernetes/objectFields';
import { WorkloadKind } from '../../../core/kubernetes/workloadKinds';
import { asJson } from '../../../core/problems/objects';

export interface Query {
  kind: WorkloadKind;
  namespace?: string;
  labelSelector: string;
  /** For Jobs, which no selector ties to their CronJob. */
  ownedBy?: string;
}

/** Where a workload's pods or Jobs are, if the service's own selector would miss them. */
export function childQuery(
  { children }: WorkloadKind,
  object: KubernetesObject,
  { kinds, scope }: { kinds: WorkloadKind[]; scope: ServiceScope },
): Query | undefined {
  const { namespace, name } = object.metadata;
  const kind = children && kinds.find(candidate => candidate.kind === children);
  if (
    !kind ||
    !scope.labelSelector ||
    matchesSelector(
      scope.labelSelector,
      labelsOf(
        mapAt(
          asJson(object),
          'spec',
          children === 'Job' ? 'jobTemplate' : 'template',
        ),
      ),
    )
  ) {
    return undefined;
  }
  return children === 'Job'
    ? { kind, namespace, labelSelector: '', ownedBy: name }
    : { kind, namespace, labelSelector: podSelectorOf(asJson(object)) };
}
