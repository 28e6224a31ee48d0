import { NotAllowedError, NotFoundError } from '@backstage/errors';
import { HELM_DRIVERS, HelmDriver } from '@periscope/plugin-periscope-common';
import { Reader } from '../../../core/gateway';
import { openRecords } from './openRecords';
import { RecordHead, StoredRevision } from './RecordHead';
import { scan } from './scanRecords';

export interface ReleaseAddress {
  cluster: string;
  storageNamespace: string;
  name: string;
  /** Without it, Secrets are tried before ConfigMaps. */
  driver?: HelmDriver;
}

/** The heads of all of a release's revisions, newest first. */
export async function findRelease(
  reader: Reader,
  { cluster, storageNamespace: namespace, name, driver }: ReleaseAddress,
): Promise<RecordHead[]> {
  let denialMessage: string | undefined;
  for (const candidate of driver ? [driver] : HELM_DRIVERS) {
    const heads: RecordHead[] = [];
    // The second selector finds a record that has lost its labels, by the record's own name.
    const [denial] = await Promise.all(
      [`name=${name}`, '!name'].map(selector =>
        scan(reader, { driver: candidate, namespace, selector }, head => {
          if (head.name === name) {
            heads.push(head);
          }
        }),
      ),
    );
    if (heads.length > 0) {
      return heads.sort((a, b) => b.revision - a.revision);
    }
    denialMessage ??= denial?.message;
  }
  throw denialMessage
    ? new NotAllowedError(denialMessage)
    : new NotFoundError(
        `${cluster} has no Helm release "${name}" stored in the namespace ${namespace}. ` +
          'Check its name, and use the storageNamespace that the list of releases gives.',
      );
}

export async function readRevision(
  reader: Reader,
  heads: RecordHead[],
  revision: number,
): Promise<StoredRevision> {
  const head = heads.find(candidate => candidate.revision === revision);
  let record: Uint8Array | undefined;
  await openRecords(reader, head ? [head] : [], [], (_, found) => {
    record = found;
  });
  if (!head || !record) {
    throw new NotFoundError(
      `The release ${heads[0].name} has no revision ${revision}. ` +
        `The oldest that Helm kept is ${heads.at(-1)?.revision}, and the latest is ${heads[0].revision}.`,
    );
  }
  return { head, record };
}
