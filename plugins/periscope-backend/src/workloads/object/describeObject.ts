import {
  ActionName,
  JsonMap,
  mapAt,
  mapsAt,
  ObjectDetail,
  Permission,
  printYaml,
  textAt,
} from '@periscope/plugin-periscope-common';
import { Right } from '../../gateway';
import { missingPower } from '../../identity/refusals';
import { managedByWarning } from '../../lib/managedBy';
import { maskSecret, secretValues } from '../../lib/maskSecret';
import { labelsOf, withoutManagedFields } from '../../lib/objectFields';
import { SERVICE_KINDS } from '../../lib/workloadKinds';
import { eventsOf } from './eventsOf';
import { fingerprintOf } from './fingerprintOf';
import { Target } from './Target';
import { usageOf } from './usageOf';

/** Everything that the drawer shows of an object. */
export async function describeObject(target: Target): Promise<ObjectDetail> {
  const { gateway, caller, cluster } = target.asker;
  const { kind, place } = target;
  const { object, columns = {} } = await gateway.read(
    caller,
    cluster,
    {},
    reader => reader.row(place),
  );
  const isScalable = target.takes('scale');
  const [events, autoscaler, actions, usage] = await Promise.all([
    eventsOf(target, object),
    isScalable ? autoscalerOf(target) : undefined,
    actionsOn(target, object),
    usageOf(target, object),
  ]);
  const printed = withoutManagedFields(object);
  return {
    apiGroup: place.apiGroup,
    apiVersion: textAt(object, 'apiVersion') ?? '',
    kind,
    namespace: place.namespace,
    name: place.name,
    uid: textAt(object, 'metadata', 'uid') ?? '',
    createdAt: textAt(object, 'metadata', 'creationTimestamp') ?? '',
    ...(columns.Name &&
      SERVICE_KINDS.find(known => target.is(known.kind))?.summarize(columns)),
    columns,
    labels: labelsOf(object),
    conditions: mapsAt(object, 'status', 'conditions').map(condition => ({
      type: textAt(condition, 'type') ?? '',
      status: textAt(condition, 'status') ?? '',
      reason: textAt(condition, 'reason'),
      message: textAt(condition, 'message'),
    })),
    events,
    yaml: printYaml(
      holdsSecrets(target, object)
        ? maskSecret(printed, secretValues(object))
        : printed,
    ),
    // A hash of a short secret would give it away.
    fingerprint: holdsSecrets(target, object)
      ? undefined
      : fingerprintOf(object),
    usage,
    secretKeys: target.is('Secret')
      ? Object.keys(mapAt(object, 'data'))
      : undefined,
    replicas: isScalable ? Number(mapAt(object, 'spec').replicas) : undefined,
    autoscaler,
    isSuspended: target.is('CronJob')
      ? Boolean(mapAt(object, 'spec').suspend)
      : undefined,
    managedBy: managedByWarning(object),
    actions,
  };
}

/** A ConfigMap in which Helm keeps a release has that release's values and Secrets. */
export function holdsSecrets(target: Target, object: JsonMap): boolean {
  return (
    target.is('Secret') ||
    (target.is('ConfigMap') && labelsOf(object).owner === 'helm')
  );
}

export const NO_MASKED_EDIT =
  'Its values are hidden, so it cannot be edited here. Use Apply YAML.';

async function autoscalerOf(target: Target): Promise<string | undefined> {
  // Only a warning depends on it.
  const all = await target
    .neighbours('autoscaling/v2', 'horizontalpodautoscalers')
    .catch(() => []);
  const own = all.find(hpa => {
    const { kind, name } = mapAt(hpa, 'spec', 'scaleTargetRef');
    return kind === target.kind && name === target.place.name;
  });
  return textAt(own, 'metadata', 'name');
}

async function actionsOn(
  target: Target,
  object: JsonMap,
): Promise<ObjectDetail['actions']> {
  const { gateway, caller, cluster } = target.asker;
  const may = (verb: string, more: Partial<Right> = {}): Promise<Permission> =>
    gateway.may(caller, cluster, { ...target.place, verb, ...more });
  const refused = async (reason: string): Promise<Permission> => ({
    allowed: false,
    reason,
  });
  const noReveal = missingPower(caller.person, ['reveal']);

  // A change to the spec asks for `update`, though it is a patch: triage holds `patch` for restarts alone.
  const checks: Record<ActionName, () => Promise<Permission>> = {
    restart: () => may('patch'),
    scale: () => may('patch', { subresource: 'scale' }),
    rollback: () => may('update'),
    trigger: () => may('create', { resource: 'jobs', name: undefined }),
    suspend: () => may('update'),
    evict: () => may('create', { subresource: 'eviction' }),
    reveal: () => (noReveal ? refused(noReveal.error.message) : may('get')),
    edit: () =>
      holdsSecrets(target, object) ? refused(NO_MASKED_EDIT) : may('update'),
    delete: () => may('delete'),
  };
  return Object.fromEntries(
    await Promise.all(
      (Object.keys(checks) as ActionName[])
        .filter(action => target.takes(action))
        .map(async action => [action, await checks[action]()]),
    ),
  );
}
