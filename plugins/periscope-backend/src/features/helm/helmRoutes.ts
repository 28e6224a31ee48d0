import { ServiceReleases } from '@periscope/plugin-periscope-common';
import { Handler, Request, Response } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { ServiceScopes } from '../../core/clusters/ServiceScopes';
import { Gateway } from '../../core/gateway';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller, Callers } from '../../core/identity/Callers';
import {
  fullEntityRef,
  parseInput,
  parseQuery,
} from '../../core/util/parseInput';
import {
  detailQuery,
  diffQuery,
  historyQuery,
  listQuery,
  objectsQuery,
  releasePath,
} from './helmQueries';
import { listReleases } from './listReleases';
import { liveObjects } from './liveObjects';
import { noteFacts, readRevisions, RevisionRequest } from './readRevisions';
import { releaseHistory } from './releaseHistory';
import {
  listObjectsTask,
  showDiffTask,
  showObjectsTask,
  showReleaseTask,
} from './releaseTasks';
import { serviceReleases } from './serviceReleases';
import { ReleaseAddress } from './storage/findRelease';
import { StoredRevision } from './storage/RecordHead';
import { Summaries } from './storage/Summaries';

const RELEASES = '/clusters/:cluster/helm/releases';
const RELEASE = `${RELEASES}/:storageNamespace/:name`;

export function helmRoutes(options: {
  callers: Callers;
  policy: AccessPolicy;
  scopes: ServiceScopes;
  gateway: Gateway;
}): Handler {
  const { callers, policy, scopes, gateway } = options;
  const summaries = new Summaries();
  const router = Router();
  const get = (
    path: string,
    answer: (
      caller: Caller,
      request: Request,
      signal: AbortSignal,
    ) => Promise<object>,
  ): void => {
    router.get(path, async (request: Request, response: Response) => {
      const hungUp = new AbortController();
      response.once('close', () => response.writableEnded || hungUp.abort());
      const caller = await callers.identify(request);
      const body = await answer(caller, request, hungUp.signal);
      // A revealed release must not stay in a browser's cache on disk.
      response
        .set({ 'cache-control': 'no-store', 'audit-id': caller.requestId })
        .type('json')
        .end(ArrayBuffer.isView(body) ? body : JSON.stringify(body));
    });
  };
  const addressOf = (request: Request): ReleaseAddress =>
    parseInput(releasePath, request.params, 'path');

  get('/entities/:kind/:namespace/:name/helm', async (caller, request) => {
    const all = await policy.clustersFor(caller.user);
    const { kind, namespace, name } = request.params;
    const ref = fullEntityRef(`${kind}:${namespace}/${name}`, 'component');
    const scope = await scopes.find(ref, caller.credentials);
    const clusters = await serviceReleases(
      { gateway, summaries },
      caller,
      all,
      scope,
    );
    return { scope, clusters } satisfies ServiceReleases;
  });

  get(RELEASES, (caller, request, signal) => {
    const query = parseQuery(listQuery, request);
    return gateway.read(caller, request.params.cluster, { signal }, reader =>
      listReleases(reader, summaries, query),
    );
  });

  get(`${RELEASE}/history`, (caller, request, signal) => {
    const { driver, ...page } = parseQuery(historyQuery, request);
    const address = { ...addressOf(request), driver };
    return gateway.read(caller, address.cluster, { signal }, reader =>
      releaseHistory(reader, address, page),
    );
  });

  get(RELEASE, (caller, request) => {
    const { revision, ...query } = parseQuery(detailQuery, request);
    const wanted = {
      ...addressOf(request),
      ...query,
      pick: oneOrLatest(revision),
    };
    return readRevisions(gateway, caller, wanted, async ([stored], reader) => {
      const { facts, json } = await caller.offload(
        showReleaseTask,
        stored,
        query.reveal,
      );
      noteFacts(reader, [facts]);
      return json;
    });
  });

  get(`${RELEASE}/objects`, (caller, request) => {
    const { revision, ...query } = parseQuery(objectsQuery, request);
    const address = addressOf(request);
    const wanted = {
      ...address,
      ...query,
      reveal: false,
      pick: oneOrLatest(revision),
    };
    return readRevisions(gateway, caller, wanted, async ([stored], reader) => {
      const { facts, names } = await caller.offload(listObjectsTask, stored);
      noteFacts(reader, [facts]);
      const live = await liveObjects(
        reader,
        kind => gateway.findResource(caller, address.cluster, kind),
        names,
        facts.namespace,
      );
      return caller.offload(showObjectsTask, stored, live);
    });
  });

  get(`${RELEASE}/diff`, async (caller, request) => {
    const query = parseQuery(diffQuery, request);
    const [first, second] = planDiff(addressOf(request), query);
    return readRevisions(gateway, caller, first, async (here, reader) => {
      const diff = (there: StoredRevision[]) =>
        caller.offload(
          showDiffTask,
          [
            ...here.map(side => ({ ...side, cluster: first.cluster })),
            ...there.map(side => ({ ...side, cluster: second.cluster })),
          ],
          query.reveal,
        );
      const { facts, json } = second
        ? await readRevisions(gateway, caller, second, async (there, other) => {
            const shown = await diff(there);
            noteFacts(other, shown.facts.slice(1));
            return shown;
          })
        : await diff([]);
      noteFacts(reader, facts.slice(0, here.length));
      return json;
    });
  });

  return router;
}

function oneOrLatest(revision: number | undefined): RevisionRequest['pick'] {
  return ([latest]) => [revision ?? latest];
}

/** One read of two revisions; or, if the second is somewhere else, one read in each place. */
function planDiff(
  address: ReleaseAddress,
  query: z.infer<typeof diffQuery>,
): RevisionRequest[] {
  const { from, to, driver, entityRef, reveal, reason } = query;
  const here = { ...address, driver, entityRef, reveal, reason };
  const { toCluster, toStorageNamespace, toName, toDriver } = query;
  if (toCluster ?? toStorageNamespace ?? toName ?? toDriver) {
    const there = {
      ...here,
      cluster: toCluster ?? here.cluster,
      storageNamespace: toStorageNamespace ?? here.storageNamespace,
      name: toName ?? here.name,
      driver: toDriver,
    };
    return [
      { ...here, pick: oneOrLatest(from) },
      { ...there, pick: oneOrLatest(to) },
    ];
  }
  const pick = (stored: number[]): number[] => {
    const newer = to ?? stored[0];
    return [from ?? stored.find(revision => revision < newer) ?? newer, newer];
  };
  return [{ ...here, pick }];
}
