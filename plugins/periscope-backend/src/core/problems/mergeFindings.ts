import { ObjectRef, ServiceProblem } from '@periscope/plugin-periscope-common';
import type {
  KubernetesObject,
  ProblemFinding,
} from '@periscope/plugin-periscope-node';
import { keyOf, keyOfRef, refOf } from './objects';

const MAX_AFFECTED = 50;
const MAX_EVIDENCE = 6;
const MAX_TEXT_LENGTH = 1000;

export interface Found {
  finding: ProblemFinding;
  /** The object that was checked, and then its owners. */
  sufferers: KubernetesObject[];
  /** Where a change would fix it: the checked object or, for a pod, its workload. */
  workload: KubernetesObject;
}

export interface Cause {
  problem: ServiceProblem;
  /** The keys of all that suffer from it. */
  affected: Set<string>;
  /** Which run's log explains it. */
  isPreviousRun?: boolean;
}

interface Group {
  first: Found;
  object: ObjectRef;
  since?: string;
  sufferers: Map<string, KubernetesObject>;
  dependsOn: Set<string>;
}

const isError = ({ first }: Group): boolean =>
  first.finding.severity !== 'warning';

/** Makes one problem of each cause, and folds into it the findings that it explains. The worst comes first. */
export function mergeFindings(all: Found[]): Cause[] {
  const groups = groupEqual(all);
  const bySufferer = new Map<string, Group[]>();
  for (const group of groups) {
    for (const key of group.sufferers.keys()) {
      if (!bySufferer.get(key)?.push(group)) {
        bySufferer.set(key, [group]);
      }
    }
  }

  const causes = new Map<Group, Group[]>();
  const causesOf = (group: Group): Group[] => {
    if (!causes.has(group)) {
      // Set first, so that two findings which explain each other end with one of them as the cause.
      causes.set(group, []);
      const others = new Set(
        [...group.dependsOn].flatMap(key => bySufferer.get(key) ?? []),
      );
      const deeper = [...new Set([...others].flatMap(causesOf))].filter(
        isError,
      );
      const itself = group.first.finding.isSymptom ? [] : [group];
      causes.set(group, deeper.length > 0 ? deeper : itself);
    }
    return causes.get(group) ?? [];
  };
  for (const group of groups) {
    for (const cause of causesOf(group).filter(other => other !== group)) {
      group.sufferers.forEach((object, key) =>
        cause.sufferers.set(key, object),
      );
    }
  }
  return groups
    .filter(group => causesOf(group).includes(group))
    .sort(
      (a, b) =>
        Number(isError(b)) - Number(isError(a)) ||
        b.sufferers.size - a.sufferers.size ||
        keyOfRef(a.object).localeCompare(keyOfRef(b.object)),
    )
    .map(toCause);
}

function groupEqual(all: Found[]): Group[] {
  const groups = new Map<string, Group>();
  for (const found of all) {
    const {
      code,
      detail,
      since,
      dependsOn = [],
      severity,
      isSymptom,
    } = found.finding;
    const object = found.finding.object ?? refOf(found.workload);
    const id = [code, severity, isSymptom, keyOfRef(object), detail].join();
    const group: Group = groups.get(id) ?? {
      first: found,
      object,
      sufferers: new Map(),
      dependsOn: new Set(),
    };
    groups.set(id, group);
    // The same pod stands for the others at each check, whatever their order, so that its log is read once.
    if (keyOf(found.sufferers[0]) < keyOf(group.first.sufferers[0])) {
      group.first = found;
    }
    if (since && !(group.since && group.since < since)) {
      group.since = since;
    }
    found.sufferers.forEach(one => group.sufferers.set(keyOf(one), one));
    dependsOn.forEach(one => group.dependsOn.add(keyOf(one)));
  }
  return [...groups.values()];
}

function toCause({ first, object, since, sufferers }: Group): Cause {
  const { finding, workload } = first;
  const { event, fix, action, log } = finding;
  const [checked] = first.sufferers;
  const byKind = Map.groupBy(sufferers.values(), ({ kind }) => kind === 'Pod');
  const evidence = [
    ...(finding.evidence ?? []),
    event && `${event.reason}: ${event.message}`,
  ];
  return {
    affected: new Set(sufferers.keys()),
    isPreviousRun: log?.previous,
    problem: {
      code: finding.code,
      severity: finding.severity ?? 'error',
      object,
      isVirtual: finding.isVirtual,
      summary: shorten(finding.summary),
      affected: [...(byKind.get(false) ?? []), ...(byKind.get(true) ?? [])]
        .slice(0, MAX_AFFECTED)
        .map(refOf),
      affectedCount: sufferers.size,
      evidence: [
        ...new Set(evidence.flatMap(text => (text ? shorten(text) : []))),
      ].slice(0, MAX_EVIDENCE),
      event: event && { ...event, message: shorten(event.message) },
      fix: fix
        ? {
            text: shorten(fix),
            action: action && {
              name: action,
              object: refOf(action === 'delete' ? checked : workload),
            },
          }
        : undefined,
      since,
      log: log && {
        container: log.container,
        pod: checked.metadata.name,
        run: `${checked.metadata.uid}/${log.run}`,
      },
    },
  };
}

function shorten(given: string): string {
  const text = String(given).trim();
  return text.length > MAX_TEXT_LENGTH
    ? `${text.slice(0, MAX_TEXT_LENGTH).toWellFormed()}…`
    : text;
}
