import {
  LogLine,
  LogNotice,
  LogQuery,
  LogSource,
  logSourceKey,
  toError,
} from '@periscope/plugin-periscope-common';
import { LogReader } from '../../core/gateway';
import { Source } from './container/Source';
import { ClusterPods, PodsOptions } from './pods/ClusterPods';
import { Container } from './pods/containersOf';

const MAX_READ = 100;
const MAX_LISTED = 1000;

type Options = Omit<PodsOptions, 'pod'> & {
  query: LogQuery;
  select(lines: LogLine[]): Promise<LogLine[]>;
  tell(notice: LogNotice): void;
};

/** Which containers a request reads, as pods come and go on its clusters. */
export class Sources {
  readonly clusters: ClusterPods[];
  /** Whether any container's log has been opened. */
  hasOpened = false;
  readonly #sources = new Map<string, Source>();
  readonly #readers = new Map<string, LogReader>();
  readonly #told = new Map<string, string | undefined>();
  #present = new Map<string, Container>();
  #isFirst = true;

  constructor(
    clusters: string[],
    private readonly options: Options,
  ) {
    // A service's other pods are listed too, so that its filters can offer them.
    const pod = 'cluster' in options.subject ? options.query.pod : undefined;
    this.clusters = clusters.map(
      name => new ClusterPods(name, { ...options, pod }),
    );
  }

  /** The sources whose pods still exist. */
  current(): Source[] {
    return [...this.#sources.values()].filter(source => !source.isGone);
  }

  /** Takes in what the clusters have said since the last time. */
  refresh(): void {
    const { query } = this.options;
    this.#present = new Map(
      this.clusters
        .flatMap(pods => pods.containers())
        .map(c => [logSourceKey(c), c]),
    );
    for (const [key, source] of this.#sources) {
      source.update(this.#present.get(key));
      if (source.isGone && this.#sources.size > MAX_LISTED) {
        this.#sources.delete(key);
      }
    }
    const wanted = [...this.#present.values()].filter(container =>
      (['pod', 'container', 'node'] as const).every(
        key => query[key] === undefined || query[key] === container[key],
      ),
    );
    const room = Math.max(0, MAX_READ - this.current().length);
    const fresh = wanted
      .filter(container => !this.#sources.has(logSourceKey(container)))
      .sort(
        (a, b) => Number(b.state === 'running') - Number(a.state === 'running'),
      );
    for (const container of fresh.slice(0, room)) {
      this.#sources.set(
        logSourceKey(container),
        this.#sourceOf(container, wanted),
      );
    }
    this.#isFirst = false;

    const hasTooMany =
      fresh.length > room || this.clusters.some(pods => pods.isTruncated);
    this.#tellOnce(
      undefined,
      hasTooMany
        ? `Only ${MAX_READ} containers are read at a time, and there are more. Narrow them by pod, container or node.`
        : undefined,
    );
    for (const { cluster, failure } of this.clusters) {
      this.#tellOnce(cluster, failure ? toError(failure).message : undefined);
    }
  }

  problems(): string[] {
    return [...this.#told.values()].filter(text => text !== undefined);
  }

  describe(): LogSource[] {
    const read = [...this.#sources.values()].map(source => ({
      ...publicPart(source.container),
      ...source.describe(),
      isRead: true,
    }));
    const others = [...this.#present]
      .filter(([key]) => !this.#sources.has(key))
      .map(([, container]) => ({ ...publicPart(container), isRead: false }));
    return [...read, ...others].slice(0, Math.max(read.length, MAX_LISTED));
  }

  #sourceOf(container: Container, wanted: Container[]): Source {
    const { query, select, tell } = this.options;
    const reader = this.#readerFor(container, wanted);
    const place = query.resume?.find(
      ({ source }) => source === logSourceKey(container),
    );
    return new Source(
      container,
      {
        select,
        tell,
        search: query,
        open: async (...request) => {
          const log = await reader.open(container.pod, ...request);
          this.hasOpened = true;
          return log;
        },
      },
      {
        bookmark: place && { ...place, latest: place.time },
        isNew: !this.#isFirst,
      },
    );
  }

  #readerFor(
    { cluster, namespace }: Container,
    wanted: Container[],
  ): LogReader {
    const { gateway, caller, subject, query } = this.options;
    const key = `${cluster}/${namespace}`;
    const known = this.#readers.get(key);
    if (known) {
      return known;
    }
    const here = wanted.filter(
      c => c.cluster === cluster && c.namespace === namespace,
    );
    const reader = gateway.logReader(caller, {
      cluster,
      namespace,
      pod: query.pod,
      entityHint: 'entityRef' in subject ? subject.entityRef : undefined,
      labels: here.map(({ podLabels }) => podLabels),
      pods: [...new Set(here.map(({ pod }) => pod))],
      selector: 'selector' in subject ? subject.selector : undefined,
    });
    this.#readers.set(key, reader);
    return reader;
  }

  #tellOnce(cluster: string | undefined, text: string | undefined): void {
    if (text && this.#told.get(cluster ?? '') !== text) {
      this.options.tell({ notice: 'error', text, cluster });
    }
    this.#told.set(cluster ?? '', text);
  }
}

function publicPart({
  podUid: _uid,
  podLabels: _labels,
  hasPrevious: _previous,
  files: _files,
  ...source
}: Container): Omit<LogSource, 'isRead'> {
  return source;
}
