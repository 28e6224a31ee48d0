import type * as k8s from '@kubernetes/client-node';
import { JsonMap, ObjectRef } from '@periscope/plugin-periscope-common';
import type {
  GroupKind,
  KubernetesObject,
} from '@periscope/plugin-periscope-node';
import { AsJson } from '../util/json/AsJson';

type Typed<T> = KubernetesObject & Omit<AsJson<T>, keyof KubernetesObject>;

export type Autoscaler = Typed<k8s.V2HorizontalPodAutoscaler>;
export type Budget = Typed<k8s.V1PodDisruptionBudget>;
export type Claim = Typed<k8s.V1PersistentVolumeClaim>;
export type CronJob = Typed<k8s.V1CronJob>;
export type DaemonSet = Typed<k8s.V1DaemonSet>;
export type Deployment = Typed<k8s.V1Deployment>;
export type Event = Typed<k8s.CoreV1Event>;
export type Ingress = Typed<k8s.V1Ingress>;
export type Job = Typed<k8s.V1Job>;
export type NetworkPolicy = Typed<k8s.V1NetworkPolicy>;
export type Node = Typed<k8s.V1Node>;
export type Pod = Typed<k8s.V1Pod>;
export type Service = Typed<k8s.V1Service>;
export type StatefulSet = Typed<k8s.V1StatefulSet>;
export type Container = AsJson<k8s.V1Container>;
export type ContainerStatus = AsJson<k8s.V1ContainerStatus>;
export type LabelSelector = AsJson<k8s.V1LabelSelector>;

export interface Condition {
  type: string;
  status: string;
  reason?: string;
  message?: string;
  lastTransitionTime?: string;
}

export function groupKindOf({
  apiVersion,
  kind,
}: Pick<KubernetesObject, 'apiVersion' | 'kind'>): GroupKind {
  return {
    apiGroup: apiVersion.slice(0, Math.max(0, apiVersion.indexOf('/'))),
    kind,
  };
}

export function refOf(object: KubernetesObject): ObjectRef {
  const { namespace, name } = object.metadata;
  return { ...groupKindOf(object), namespace, name };
}

export function refTo(
  { apiGroup, kind }: GroupKind,
  name: string,
  namespace?: string,
): ObjectRef {
  return { apiGroup, kind, namespace, name };
}

export function keyOfRef({
  apiGroup = '',
  kind,
  namespace = '',
  name,
}: ObjectRef): string {
  return `${apiGroup}/${kind}/${namespace}/${name}`;
}

const keys = new WeakMap<KubernetesObject, string>();

/** Remembered, since each check of a live view goes through every object. */
export function keyOf(object: KubernetesObject): string {
  let key = keys.get(object);
  if (key === undefined) {
    key = keyOfRef(refOf(object));
    keys.set(object, key);
  }
  return key;
}

/** A custom resource may have the name of a built-in kind, so the group counts too. */
export function is<T extends KubernetesObject>(
  object: KubernetesObject | undefined,
  { apiGroup, kind }: GroupKind,
): object is T {
  return object?.kind === kind && groupKindOf(object).apiGroup === apiGroup;
}

/** A custom resource, whose fields may have any shape. */
export function asJson(object: KubernetesObject): JsonMap {
  return object as unknown as JsonMap;
}

export function conditionOf(
  { status }: { status?: { conditions?: Condition[] } },
  type: string,
  value?: 'True' | 'False',
): Condition | undefined {
  return status?.conditions?.find(
    condition =>
      condition.type === type && (!value || condition.status === value),
  );
}

export function hasLabels(
  labels: Record<string, string> | undefined,
  wanted: Record<string, string>,
): boolean {
  for (const key in wanted) {
    if (labels?.[key] !== wanted[key]) {
      return false;
    }
  }
  return true;
}

export function selects(
  { matchLabels = {}, matchExpressions = [] }: LabelSelector,
  labels: Record<string, string> = {},
): boolean {
  return (
    hasLabels(labels, matchLabels) &&
    matchExpressions.every(({ key, operator, values = [] }) =>
      operator.endsWith('In')
        ? values.includes(labels[key]) === (operator === 'In')
        : Object.hasOwn(labels, key) === (operator === 'Exists'),
    )
  );
}

/** Labels as a selector spells them. */
export function selectorText(labels: Record<string, string>): string {
  return Object.entries(labels)
    .map(pair => pair.join('='))
    .join();
}
