import type {
  KubernetesObject,
  ProblemFinding,
  ProblemRule,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import {
  conditionOf,
  DaemonSet,
  Deployment,
  hasLabels,
  Service,
  StatefulSet,
} from '../objects';
import { missingObject } from './missingObject';
import { rejectedPods, rejectedPodsInEvents } from './podCreation';

/** Why a Deployment's rollout cannot go on, if it cannot. */
export function stuckRollout(deployment: Deployment): string | undefined {
  return (
    conditionOf(deployment, 'ReplicaFailure', 'True') ??
    conditionOf(deployment, 'Progressing', 'False')
  )?.message;
}

function replicaFailure(
  workload: Pick<Deployment, keyof KubernetesObject | 'status'>,
  cluster: RuleContext,
): ProblemFinding[] {
  const { message, lastTransitionTime: since } =
    conditionOf(workload, 'ReplicaFailure', 'True') ?? {};
  return message ? rejectedPods(workload, cluster, { message, since }) : [];
}

export const replicaSetRule: ProblemRule<Deployment> = {
  id: 'replica-sets',
  kinds: [KINDS.ReplicaSet],
  check: replicaFailure,
};

export const deploymentRule: ProblemRule<Deployment> = {
  id: 'deployments',
  kinds: [KINDS.Deployment],
  check(deployment, cluster) {
    const { spec, status = {}, metadata } = deployment;
    const wanted = spec?.replicas ?? 1;
    const {
      updatedReplicas = 0,
      readyReplicas = 0,
      observedGeneration,
    } = status;
    if (wanted === 0 || observedGeneration !== metadata.generation) {
      return [];
    }
    const counts = `${updatedReplicas} of ${wanted} pods are up to date, and ${readyReplicas} are ready.`;
    const progressing = conditionOf(deployment, 'Progressing');
    const findings = replicaFailure(deployment, cluster);
    if (spec?.paused && updatedReplicas < wanted) {
      findings.push({
        code: 'RolloutPaused',
        severity: 'warning',
        summary:
          'The rollout is paused, so the latest change has not reached every pod.',
        evidence: [counts],
        fix: `Resume it with kubectl rollout resume deployment/${metadata.name}, or remove spec.paused.`,
        action: 'edit',
        since: progressing?.lastTransitionTime,
      });
    } else if (progressing?.status === 'False') {
      findings.push({
        code: 'RolloutStuck',
        summary: `The rollout is stuck: ${progressing.message}`,
        evidence: [counts],
        fix: 'Check why its new pods do not become ready.',
        action: 'edit',
        since: progressing.lastTransitionTime,
        dependsOn: [deployment],
      });
    }
    return findings;
  },
};

function awaitsDeletion(outdated: number): ProblemFinding {
  return {
    code: 'RolloutOnDelete',
    severity: 'warning',
    summary: `${outdated === 1 ? 'One pod still runs' : `${outdated} pods still run`} an old template, because the update strategy is OnDelete.`,
    evidence: ['With OnDelete, neither a change nor a restart replaces a pod.'],
    fix: 'Delete the pods one at a time, or set updateStrategy.type to RollingUpdate.',
  };
}

export const statefulSetRule: ProblemRule<StatefulSet> = {
  id: 'stateful-sets',
  kinds: [KINDS.StatefulSet],
  check(set, cluster) {
    const { spec, status, metadata } = set;
    const wanted = spec?.replicas ?? 1;
    if (wanted === 0) {
      return [];
    }
    const {
      replicas = 0,
      updatedReplicas = 0,
      updateRevision,
      currentRevision,
    } = status ?? {};
    const findings =
      replicas < wanted ? rejectedPodsInEvents(set, cluster) : [];
    const outdated =
      updateRevision === currentRevision ? 0 : replicas - updatedReplicas;
    const partition = spec?.updateStrategy?.rollingUpdate?.partition ?? 0;
    // An operator that sets these does the rest of the rollout itself.
    const isManual = outdated > 0 && !metadata.ownerReferences?.length;
    if (isManual && spec?.updateStrategy?.type === 'OnDelete') {
      findings.push(awaitsDeletion(outdated));
    } else if (isManual && outdated <= partition) {
      findings.push({
        code: 'RolloutPartial',
        severity: 'warning',
        summary: `The rollout has stopped at its partition of ${partition}, so ${outdated} of ${replicas} pods keep the old template.`,
        fix: 'Lower updateStrategy.rollingUpdate.partition to 0 to finish it.',
        action: 'edit',
      });
    }
    const service = spec?.serviceName;
    // Charts often name a Service that they never make, for a single pod that has no use for a DNS name.
    const needsNames =
      wanted > 1 ||
      cluster
        .own<Service>(KINDS.Service)
        .some(
          ({ spec: other }) =>
            other?.clusterIP === 'None' &&
            other.selector &&
            hasLabels(spec?.template.metadata?.labels, other.selector),
        );
    if (
      needsNames &&
      service &&
      cluster.get(KINDS.Service, service, metadata.namespace) === null &&
      cluster.hasLasted(metadata.creationTimestamp, 10)
    ) {
      findings.push({
        ...missingObject(
          cluster,
          KINDS.Service,
          service,
          metadata.namespace,
          `to give the pods of ${metadata.name} their DNS names`,
        ),
        severity: 'warning',
        evidence: [`The StatefulSet's serviceName is ${service}.`],
        action: undefined,
      });
    }
    return findings;
  },
};

export const daemonSetRule: ProblemRule<DaemonSet> = {
  id: 'daemon-sets',
  kinds: [KINDS.DaemonSet],
  check(set, cluster) {
    const {
      desiredNumberScheduled = 0,
      currentNumberScheduled = 0,
      updatedNumberScheduled = 0,
      observedGeneration,
    } = set.status ?? {};
    if (
      currentNumberScheduled < desiredNumberScheduled ||
      !observedGeneration
    ) {
      return rejectedPodsInEvents(set, cluster);
    }
    const outdated = currentNumberScheduled - updatedNumberScheduled;
    return outdated > 0 &&
      set.spec?.updateStrategy?.type === 'OnDelete' &&
      !set.metadata.ownerReferences?.length
      ? [awaitsDeletion(outdated)]
      : [];
  },
};
