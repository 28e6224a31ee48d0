import {
  HelmHistory,
  HelmProblem,
  HelmRevision,
} from '@periscope/plugin-periscope-common';
import { Reader } from '../../core/gateway';
import { describeRevisionTask } from './releaseTasks';
import { findRelease, ReleaseAddress } from './storage/findRelease';
import { openRecords } from './storage/openRecords';
import { RecordHead } from './storage/RecordHead';

export async function releaseHistory(
  reader: Reader,
  address: ReleaseAddress,
  { limit, cursor = Infinity }: { limit: number; cursor?: number },
): Promise<HelmHistory> {
  const heads = await findRelease(reader, address);
  const rest = heads.filter(({ revision }) => revision < cursor);
  const items: HelmRevision[] = [];
  const problems: HelmProblem[] = [];
  await openRecords(reader, rest.slice(0, limit), [], async (head, record) => {
    const described = await reader.offload(describeRevisionTask, {
      head,
      record,
    });
    if ('description' in described) {
      items.push({ ...described, rollbackCommand: rollbackCommand(head) });
    } else {
      problems.push(described);
    }
  });
  return {
    items: items.sort((a, b) => b.revision - a.revision),
    problems: problems.sort((a, b) => b.revision - a.revision),
    revisions: heads.map(({ revision }) => revision),
    nextCursor:
      rest.length > limit ? String(rest[limit - 1].revision) : undefined,
  };
}

/** The names come from a label's value and a namespace, never from the record's content, so they are safe in a shell. */
function rollbackCommand(head: RecordHead): string {
  const { name, revision, storageNamespace, driver } = head;
  const setting = driver === 'secret' ? '' : `HELM_DRIVER=${driver} `;
  return `${setting}helm rollback ${name} ${revision} --namespace ${storageNamespace}`;
}
