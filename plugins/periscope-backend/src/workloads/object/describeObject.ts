import {
  ActionName,
  JsonMap,
  mapAt,
  ObjectDetail,
  Permission,
  printYaml,
  textAt,
} from '@periscope/plugin-periscope-common';
import { Right } from '../../gateway';
import { missingPower } from '../../identity/accessOf';
import { managedByWarning } from '../../lib/managedBy';
import { maskSecret, secretValues } from '../../lib/maskSecret';
import { labelsOf, listAt, withoutManagedFields } from '../../lib/objectFields';
import { SERVICE_KINDS } from '../../lib/workloadKinds';
import { eventsOf } from './eventsOf';
import { Target } from './Target';

const ROLLOUTS = ['Deployment', 'StatefulSet', 'DaemonSet'];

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
  const isScalable = target.is('Deployment', 'StatefulSet');
  const [events, autoscaler, actions] = await Promise.all([
    eventsOf(target, object),
    isScalable ? autoscalerOf(target) : undefined,
    actionsOn(target, object),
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
    conditions: listAt(object, 'status', 'conditions').map(condition => ({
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
  const asked: Array<[ActionName, false | Promise<Permission>]> = [
    ['restart', target.is(...ROLLOUTS) && may('patch')],
    [
      'scale',
      target.is('Deployment', 'StatefulSet') &&
        may('patch', { subresource: 'scale' }),
    ],
    ['rollback', target.is(...ROLLOUTS) && may('update')],
    [
      'trigger',
      target.is('CronJob') &&
        may('create', { resource: 'jobs', name: undefined }),
    ],
    ['suspend', target.is('CronJob') && may('update')],
    ['evict', target.is('Pod') && may('create', { subresource: 'eviction' })],
    [
      'reveal',
      target.is('Secret') &&
        (noReveal ? refused(noReveal.error.message) : may('get')),
    ],
    [
      'edit',
      holdsSecrets(target, object) ? refused(NO_MASKED_EDIT) : may('update'),
    ],
    ['delete', may('delete')],
  ];
  const answers = await Promise.all(
    asked.map(
      async ([action, permission]) => [action, await permission] as const,
    ),
  );
  return Object.fromEntries(answers.filter(([, permission]) => permission));
}
