import {
  HelmHistory,
  HelmProblem,
  HelmRevision,
} from '@periscope/plugin-periscope-common';
import { Reader } from '../gateway';
import { maskFor } from './masking/ReleaseMask';
import { openRelease } from './OpenRelease';
import { BadRecordError } from './storage/BadRecordError';
import { StoredRelease } from './storage/decodeRelease';
import { findRelease, ReleaseAddress } from './storage/findRelease';
import { openRecords } from './storage/openRecords';
import { problemOf, RecordHead, summarize } from './storage/RecordHead';

const MAX_DESCRIPTION_LENGTH = 2000;

/** Helm's own words, which need no search for secrets. A failure's quote the objects that the server refused. */
const ROUTINE =
  /^((Install|Upgrade|Uninstallation) complete|Rollback to \d+|Preparing upgrade|Initial install underway|)$/;

export async function releaseHistory(
  reader: Reader,
  address: ReleaseAddress,
  { limit, cursor = Infinity }: { limit: number; cursor?: number },
): Promise<HelmHistory> {
  const heads = await findRelease(reader, address);
  const rest = heads.filter(({ revision }) => revision < cursor);
  const items: HelmRevision[] = [];
  const problems: HelmProblem[] = [];
  await openRecords(reader, rest.slice(0, limit), [], async (head, stored) => {
    if (stored instanceof BadRecordError) {
      problems.push(problemOf(head, stored));
    } else {
      const description = await safeDescription(head, stored);
      items.push({
        ...summarize(head, stored),
        description,
        rollbackCommand: rollbackCommand(head),
      });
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

async function safeDescription(
  head: RecordHead,
  stored: StoredRelease,
): Promise<string> {
  const { description } = stored.info;
  if (ROUTINE.test(description)) {
    return description;
  }
  const mask = maskFor([await openRelease(head, stored)], false);
  const masked = mask.text(description);
  return masked.length > MAX_DESCRIPTION_LENGTH
    ? `${masked.slice(0, MAX_DESCRIPTION_LENGTH)}…`
    : masked;
}

/** The names are a label's value and a namespace's, never the record's own word, so a shell reads them as text. */
function rollbackCommand(head: RecordHead): string {
  const { name, revision, storageNamespace, driver } = head;
  const setting = driver === 'secret' ? '' : `HELM_DRIVER=${driver} `;
  return `${setting}helm rollback ${name} ${revision} --namespace ${storageNamespace}`;
}
