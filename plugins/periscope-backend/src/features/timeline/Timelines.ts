import { InputError } from '@backstage/errors';
import {
  ObjectRef,
  ServiceScope,
  Timeline,
  TimelineEntry,
  toError,
} from '@periscope/plugin-periscope-common';
import pLimit from 'p-limit';
import { Cluster } from '../../core/clusters/Cluster';
import { askServiceClusters, Gateway } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { FairQueue } from '../../core/util/FairQueue';
import { statusOf } from '../../core/util/HttpError';
import { Draft, isSameObject } from './Draft';
import { foldIntoHelm } from './foldIntoHelm';
import { matchRecords } from './matchRecords';
import { readRecords, RecordSource } from './readRecords';
import { ClusterHistory, readCluster } from './sources/readCluster';
import { toEntry } from './wording';

const MAX_ENTRIES = 500;
/** As JSON, for all entries together. */
const MAX_CHANGES_LENGTH = 2 * 1024 * 1024;
const SEARCHES_AT_ONCE = 2;

const UNREAD: ClusterHistory = {
  drafts: [],
  workloads: [],
  configs: [],
  sources: [],
  warnings: [],
};

export interface TimelineRequest {
  /** Every registered cluster. The scope picks among them. */
  clusters: Cluster[];
  scope: ServiceScope;
  entityRef?: string;
  /** Milliseconds since 1970, both included. */
  from?: number;
  to?: number;
  /** Reads only what is needed for the rollouts and configuration changes of these workloads. */
  only?: ObjectRef[];
}

/** Tells what changed in a service, from its clusters and the audit history, as one user. */
export class Timelines {
  readonly #queue = new FairQueue({
    running: 8,
    runningPerUser: 2,
    waitingPerUser: 20,
    what: 'timelines',
  });

  constructor(
    private readonly gateway: Gateway,
    private readonly audit: {
      history: RecordSource;
      retentionDays: number | null;
    },
  ) {}

  async read(caller: Caller, request: TimelineRequest): Promise<Timeline> {
    if ((request.from ?? -Infinity) > (request.to ?? Infinity)) {
      throw new InputError(
        'The time range ends before it begins. Change from or to.',
      );
    }
    return this.#queue.run(caller.user.ref, () => this.#read(caller, request));
  }

  async #read(caller: Caller, request: TimelineRequest): Promise<Timeline> {
    const { gateway } = this;
    const { clusters, scope, only, from = -Infinity, to = Infinity } = request;
    const results = await askServiceClusters(
      caller.user,
      clusters,
      scope,
      ({ name: cluster }, signal) =>
        readCluster({ gateway, caller, cluster }, scope, { only, signal }),
    );
    const limit = pLimit(SEARCHES_AT_ONCE);
    const parts = await Promise.all(
      results.map(async ({ state, answer }) => {
        const part = await limit(() =>
          this.#withRecords(caller, request, state.name, answer ?? UNREAD),
        );
        const unread = answer
          ? []
          : [`What ${state.name} itself knows is missing. ${state.message}`];
        return { ...part, warnings: [...unread, ...part.warnings] };
      }),
    );
    const items = parts
      .flatMap(part => part.items)
      .filter(
        ({ time, lastTime }) =>
          Date.parse(lastTime ?? time) >= from && Date.parse(time) <= to,
      )
      .sort((a, b) => a.time.localeCompare(b.time))
      .reverse();
    const cut =
      items.length > MAX_ENTRIES
        ? [
            `Only the newest ${MAX_ENTRIES} entries are given. Choose an earlier end to see older ones.`,
          ]
        : [];
    return {
      items: withinBudget(items.slice(0, MAX_ENTRIES)),
      warnings: [
        ...new Set([...parts.flatMap(({ warnings }) => warnings), ...cut]),
      ],
      sources: parts.flatMap(({ sources }) => sources),
    };
  }

  async #withRecords(
    caller: Caller,
    request: TimelineRequest,
    cluster: string,
    history: ClusterHistory,
  ): Promise<Timeline> {
    const entriesOf = (drafts: Draft[]): TimelineEntry[] =>
      foldIntoHelm(inOrderOfRevision(drafts)).map(draft =>
        toEntry(draft, cluster),
      );
    try {
      const found = await readRecords(
        this.audit,
        caller,
        { ...request, cluster },
        history,
      );
      return {
        items: entriesOf(matchRecords(history.drafts, found, history.configs)),
        warnings: [...history.warnings, ...found.warnings],
        sources: [...history.sources, found.source],
      };
    } catch (error) {
      if (statusOf(error) === 500) {
        throw error;
      }
      const warnings = [
        ...history.warnings,
        `Audit records are missing, so no entry names its user. ${toError(error).message}`,
      ];
      return {
        items: entriesOf(history.drafts),
        warnings,
        sources: history.sources,
      };
    }
  }
}

/** A record's time has milliseconds and a cluster's has none, which could put a revision before the one that it replaced. */
function inOrderOfRevision(drafts: Draft[]): Draft[] {
  const ordered: Draft[] = [];
  for (const draft of drafts) {
    const previous = ordered.at(-1);
    const follows =
      previous?.type === draft.type &&
      ['rollout', 'helm'].includes(draft.type) &&
      isSameObject(previous.object, draft.object);
    ordered.push(
      follows && previous.time > draft.time
        ? {
            ...draft,
            time: previous.time,
            serverTime: draft.serverTime ?? draft.time,
          }
        : draft,
    );
  }
  return ordered;
}

/** Past the bound, older entries keep only the number of their changes. */
function withinBudget(entries: TimelineEntry[]): TimelineEntry[] {
  let room = MAX_CHANGES_LENGTH;
  const fitted = (entry: TimelineEntry): TimelineEntry => {
    const { changes = [], changesOmitted = 0, parts } = entry;
    room -= room > 0 ? JSON.stringify(changes).length : 0;
    const cut = room <= 0 &&
      changes.length > 0 && {
        changes: undefined,
        changesOmitted: changesOmitted + changes.length,
      };
    return { ...entry, ...cut, parts: parts?.map(fitted) };
  };
  return entries.map(fitted);
}
