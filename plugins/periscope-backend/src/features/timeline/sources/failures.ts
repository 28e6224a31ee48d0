import {
  JsonMap,
  mapAt,
  mapsAt,
  ObjectRef,
  textAt,
} from '@periscope/plugin-periscope-common';
import { describeEvent } from '../../../core/kubernetes/describeEvent';
import { Draft, timeOf } from '../Draft';
import { refOf } from './outlineWorkloads';
import { autoscalersOf } from './scalings';

const MAX_MESSAGE_LENGTH = 300;

/** What Kubernetes appends to a workload's name for the objects that it makes. Names are all that is left of a deleted pod. */
const SUFFIXES: Record<string, Record<string, RegExp | undefined> | undefined> =
  {
    Deployment: {
      ReplicaSet: /^-[a-z0-9]{6,10}$/,
      Pod: /^-[a-z0-9]{6,10}-[a-z0-9]{5}$/,
    },
    StatefulSet: { Pod: /^-\d+$/ },
    DaemonSet: { Pod: /^-[bcdfghj-np-tv-z2-9]{5}$/ },
    CronJob: {
      Job: /^-(\d{8,}|manual-\w{5})$/,
      Pod: /^-(\d{8,}|manual-\w{5})-\w{5}$/,
    },
  };

interface Known {
  workloads: JsonMap[];
  /** ReplicaSets and ControllerRevisions. */
  revisions: JsonMap[];
  pods: JsonMap[];
  autoscalers: JsonMap[];
}

/** One entry for each workload, revision and reason, at the time when it was first seen. */
export function warningsOf(events: JsonMap[], known: Known): Draft[] {
  const subjectOf = subjects(known);
  const groups = new Map<string, Draft & { last: number }>();
  for (const event of events.filter(({ type }) => type === 'Warning')) {
    const involved = mapAt(event, 'involvedObject');
    const object = subjectOf(involved);
    const { reason, message, count, firstSeen, lastSeen } = describeEvent(
      event as Parameters<typeof describeEvent>[0],
    );
    const [time, last] = [timeOf(firstSeen ?? lastSeen), timeOf(lastSeen)];
    if (!object || Number.isNaN(time + last)) {
      continue;
    }
    const key = JSON.stringify([
      object,
      reason,
      String(involved.name).replace(/-[^-]*$/, ''),
    ]);
    const group = groups.get(key);
    // The first message is the most telling: later ones say only that the kubelet backs off.
    const what =
      group?.what ??
      `${reason} for ${object.kind} ${object.name}: ${message.slice(0, MAX_MESSAGE_LENGTH)}`;
    groups.set(key, {
      type: 'warning',
      object,
      what,
      time: Math.min(time, group?.time ?? time),
      last: Math.max(last, group?.last ?? last),
      count: count + (group?.count ?? 0),
    });
  }
  return [...groups.values()].map(({ last, ...draft }) => ({
    ...draft,
    lastTime: last > draft.time ? new Date(last).toISOString() : undefined,
  }));
}

/** One entry for each workload and container, at its last restart, which is the only one whose time a pod keeps. */
export function restartsOf(known: Known): Draft[] {
  const subjectOf = subjects(known);
  const groups = new Map<string, Draft>();
  for (const pod of known.pods) {
    const object = subjectOf({ ...mapAt(pod, 'metadata'), kind: 'Pod' });
    for (const status of ['initContainerStatuses', 'containerStatuses'].flatMap(
      key => mapsAt(pod, 'status', key),
    )) {
      const { exitCode, reason } = mapAt(status, 'lastState', 'terminated');
      const time = timeOf(
        textAt(status, 'lastState', 'terminated', 'finishedAt'),
      );
      if (object && status.restartCount && time > 0) {
        const key = JSON.stringify([object, status.name]);
        const group = groups.get(key);
        const what = `The container ${status.name} of ${object.name} restarted after exit code ${exitCode}${reason ? ` (${reason})` : ''}`;
        const latest =
          group && group.time > time
            ? group
            : { type: 'restart' as const, object, time, what };
        groups.set(key, {
          ...latest,
          count: Number(status.restartCount) + (group?.count ?? 0),
        });
      }
    }
  }
  return [...groups.values()];
}

/** Finds the workload that an object belongs to. A pod of the service that has none stands for itself. */
function subjects({
  workloads,
  revisions,
  pods,
  autoscalers,
}: Known): (object: JsonMap) => ObjectRef | undefined {
  const byUid = new Map<unknown, ObjectRef>();
  const uidOf = (object: JsonMap): unknown => mapAt(object, 'metadata').uid;
  for (const workload of workloads) {
    [workload, ...autoscalersOf(workload, autoscalers)].forEach(object =>
      byUid.set(uidOf(object), refOf(workload)),
    );
  }
  const refs = workloads.map(refOf);
  const byName = ({ kind, namespace, name }: JsonMap): ObjectRef | undefined =>
    refs.find(
      ref =>
        ref.namespace === namespace &&
        String(name).startsWith(ref.name) &&
        SUFFIXES[ref.kind]?.[String(kind)]?.test?.(
          String(name).slice(ref.name.length),
        ),
    );
  for (const object of [...revisions, ...pods]) {
    const owner = mapsAt(object, 'metadata', 'ownerReferences').find(
      ({ controller }) => controller,
    );
    const own = refOf(object);
    byUid.set(
      uidOf(object),
      byUid.get(owner?.uid) ?? byName({ ...own }) ?? own,
    );
  }
  return object => byUid.get(object.uid) ?? byName(object);
}
