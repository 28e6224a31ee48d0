import {
  mapAt,
  mapsAt,
  ObjectDetail,
  textAt,
} from '@periscope/plugin-periscope-common';
import { labelsOf } from '../../../core/kubernetes/objectFields';
import { SERVICE_KINDS } from '../../../core/kubernetes/workloadKinds';
import { healthAlone } from '../../../core/problems/diagnose';
import { ACTIONS } from '../actions';
import { appliesTo } from '../actions/Action';
import { eventsOf } from './eventsOf';
import { printObjectTask } from './printObject';
import { Target } from './Target';
import { usageOf } from './usageOf';

/** Everything that the drawer shows of an object. */
export async function describeObject(target: Target): Promise<ObjectDetail> {
  const { gateway, caller, cluster } = target.context;
  const { kind, place } = target;
  const row = await gateway.read(caller, cluster, {}, reader =>
    reader.row(place),
  );
  const { object, columns, yaml, isMasked, fingerprint, managedBy } =
    await caller.offload(printObjectTask, row);
  const known = SERVICE_KINDS.find(one => target.is(one.kind));
  const isScalable = appliesTo(ACTIONS.scale, target);
  const [events, autoscaler, actions, usage] = await Promise.all([
    eventsOf(target, object),
    isScalable ? autoscalerOf(target) : undefined,
    actionsOn(target, isMasked),
    usageOf(target, object),
  ]);
  return {
    apiGroup: place.apiGroup,
    apiVersion: textAt(object, 'apiVersion') ?? '',
    kind,
    namespace: place.namespace,
    name: place.name,
    uid: textAt(object, 'metadata', 'uid') ?? '',
    createdAt: textAt(object, 'metadata', 'creationTimestamp') ?? '',
    ...(columns.Name &&
      known && {
        status: known.statusOf(columns),
        health: healthAlone(object),
      }),
    columns,
    labels: labelsOf(object),
    conditions: mapsAt(object, 'status', 'conditions').map(condition => ({
      type: textAt(condition, 'type') ?? '',
      status: textAt(condition, 'status') ?? '',
      reason: textAt(condition, 'reason'),
      message: textAt(condition, 'message'),
    })),
    events,
    yaml,
    fingerprint,
    usage,
    secretKeys: target.is('Secret')
      ? Object.keys(mapAt(object, 'data'))
      : undefined,
    replicas: isScalable ? Number(mapAt(object, 'spec').replicas) : undefined,
    autoscaler,
    isSuspended: target.is('CronJob')
      ? Boolean(mapAt(object, 'spec').suspend)
      : undefined,
    managedBy,
    actions,
  };
}

async function autoscalerOf(target: Target): Promise<string | undefined> {
  // Errors are ignored, since only a warning depends on this list.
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
  isMasked: boolean,
): Promise<ObjectDetail['actions']> {
  const { gateway, caller, cluster } = target.context;
  const decisions = Object.entries(ACTIONS)
    .filter(([, action]) => appliesTo(action, target))
    .map(async ([name, action]) => {
      const reason = action.unavailable?.(target, { isMasked });
      return [
        name,
        reason
          ? { allowed: false, reason }
          : await gateway.may(
              caller,
              cluster,
              { ...target.place, ...action.review },
              { requiredTier: action.requiredTier(target.kind) },
            ),
      ];
    });
  return Object.fromEntries(await Promise.all(decisions));
}
