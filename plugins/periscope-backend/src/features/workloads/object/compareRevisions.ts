import {
  JsonMap,
  mapAt,
  mapsAt,
  printYaml,
  textAt,
  WorkloadRevision,
} from '@periscope/plugin-periscope-common';
import { revisionsIn, templateOf } from '../../../core/kubernetes/revisions';
import { unifiedDiff } from '../../../core/kubernetes/unifiedDiff';
import { parseObject, stringifyExact } from '../../../core/util/json/exactJson';
import { workerTask } from '../../../core/workers/workerTask';

export const CHANGE_CAUSE = 'kubernetes.io/change-cause';
const MAX_REVISIONS = 50;
const MAX_DIFF_LENGTH = 128 * 1024;

export interface Revision extends WorkloadRevision {
  /** Its pod template, as JSON. Only the revision that was wanted has it. */
  template?: string;
}

/** The workload's own revisions in a list of them, newest first, each with how it differs from the workload. */
function compareRevisions(
  workloadJson: Uint8Array,
  list: Uint8Array,
  wanted?: number,
): Revision[] {
  const workload = parseObject(workloadJson);
  const now = printTemplate(mapAt(workload, 'spec', 'template'));
  return revisionsIn(mapsAt(parseObject(list), 'items'), workload)
    .slice(0, MAX_REVISIONS)
    .map(({ object, revision }) => {
      const template = templateOf(object);
      const then = printTemplate(template);
      return {
        revision,
        template: revision === wanted ? stringifyExact(template) : undefined,
        createdAt: textAt(object, 'metadata', 'creationTimestamp') ?? '',
        images: mapsAt(template, 'spec', 'containers').map(container =>
          String(container.image),
        ),
        changeCause: textAt(object, 'metadata', 'annotations', CHANGE_CAUSE),
        diff:
          then === now
            ? undefined
            : bounded(unifiedDiff(now, then, ['now', `revision ${revision}`])),
      };
    });
}

export const compareRevisionsTask = workerTask(__filename, compareRevisions);

function bounded(diff: string): string {
  return diff.length > MAX_DIFF_LENGTH
    ? `${diff.slice(0, diff.lastIndexOf('\n', MAX_DIFF_LENGTH))}\n# The rest is too large to show.\n`
    : diff;
}

/** With its keys in order, since a ControllerRevision and its workload give them in different orders. */
function printTemplate(template: JsonMap): string {
  const sorted = JSON.stringify(template, (key, value) => {
    if (key === 'creationTimestamp' && value === null) {
      return undefined;
    }
    const isMap = value && typeof value === 'object' && !Array.isArray(value);
    return isMap
      ? Object.fromEntries(
          Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)),
        )
      : value;
  });
  return printYaml(JSON.parse(sorted));
}
