import { Gateway, Reader } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { withReason } from '../../core/identity/reasons';
import { ReleaseFacts } from './releaseTasks';
import {
  findRelease,
  readRevision,
  ReleaseAddress,
} from './storage/findRelease';
import { StoredRevision } from './storage/RecordHead';

export interface RevisionRequest extends ReleaseAddress {
  reveal: boolean;
  reason?: string;
  /** The service whose page the request came from. Only a hint. */
  entityRef?: string;
  /** Picks from the stored revisions, which are newest first. */
  pick(stored: number[]): number[];
}

/** Reads revisions of one release, under one record: `reveal` if they will be shown whole, and `view` if masked. */
export function readRevisions<T>(
  gateway: Gateway,
  caller: Caller,
  request: RevisionRequest,
  show: (revisions: StoredRevision[], reader: Reader) => Promise<T>,
): Promise<T> {
  const record = {
    verb: request.reveal ? 'reveal' : 'view',
    apiGroup: 'helm.sh',
    resource: 'releases',
    kind: 'HelmRelease',
    namespace: request.storageNamespace,
    name: request.name,
    entityHint: request.entityRef,
    dryRun: false,
  };
  return gateway.read(
    withReason(caller, request.reason),
    request.cluster,
    { record },
    async reader => {
      const heads = await findRelease(reader, request);
      const revisions = request.pick(heads.map(({ revision }) => revision));
      reader.learned = { details: { revisions } };
      const stored: StoredRevision[] = [];
      for (const revision of revisions) {
        stored.push(await readRevision(reader, heads, revision));
      }
      return show(stored, reader);
    },
  );
}

/** Adds what the revisions that a reader read turned out to hold to its record. */
export function noteFacts(reader: Reader, facts: ReleaseFacts[]): void {
  reader.learned.labels = facts.flatMap(({ labels }) => labels);
  reader.learned.namespace = facts[0].namespace;
}
