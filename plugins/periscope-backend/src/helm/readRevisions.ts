import { Gateway, Reader } from '../gateway';
import { Caller } from '../identity/Callers';
import { objectLabels, OpenRelease, openRelease } from './OpenRelease';
import {
  findRelease,
  openRevision,
  ReleaseAddress,
} from './storage/findRelease';

export interface RevisionRequest extends ReleaseAddress {
  reveal: boolean;
  /** The service whose page the request came from. Only a hint. */
  entityRef?: string;
  /** Picks from the stored revisions, which are newest first. */
  pick(stored: number[]): number[];
}

/** Opens revisions of one release, under one record: `reveal` if they will be shown whole, and `view` if masked. */
export function readRevisions<T>(
  gateway: Gateway,
  caller: Caller,
  request: RevisionRequest,
  show: (revisions: OpenRelease[], reader: Reader) => T | Promise<T>,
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
  return gateway.read(caller, request.cluster, { record }, async reader => {
    const heads = await findRelease(reader, request);
    const revisions = request.pick(heads.map(({ revision }) => revision));
    reader.learned = { details: { revisions } };
    const opened: OpenRelease[] = [];
    for (const revision of revisions) {
      const { head, stored } = await openRevision(reader, heads, revision);
      opened.push(await openRelease(head, stored));
    }
    reader.learned.labels = opened.flatMap(objectLabels);
    reader.learned.namespace = opened[0].summary.namespace;
    return show(opened, reader);
  });
}
