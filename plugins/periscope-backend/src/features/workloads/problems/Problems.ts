import {
  ServiceProblem,
  ServiceProblems,
} from '@periscope/plugin-periscope-common';
import type {
  KubernetesObject,
  ProblemRule,
} from '@periscope/plugin-periscope-node';
import { askServiceClusters, Gateway } from '../../../core/gateway';
import { Caller } from '../../../core/identity/Callers';
import { ClusterFacts } from '../../../core/problems/ClusterFacts';
import { keyOfRef } from '../../../core/problems/objects';
import { childrenOf } from '../../../core/problems/relatedObjects';
import { withDeadline } from '../../../core/util/withDeadline';
import { ListingPlan } from '../Listings';
import { Target } from '../object/Target';
import { ServiceView } from '../view/ServiceView';
import { CrashLogs } from './CrashLogs';
import { Diagnoser } from './Diagnoser';
import { LikelyChanges, withLikelyChange } from './LikelyChanges';

/** Each is an audit record. */
const MAX_LOGS = 5;
const CHANGES_DEADLINE_MS = 4000;

/** Answers what is wrong, once. The live socket has the same from its `ServiceView`. */
export class Problems {
  readonly #logs = new CrashLogs();

  constructor(
    private readonly gateway: Gateway,
    private readonly rules: ProblemRule[],
    private readonly likelyChanges: LikelyChanges,
  ) {}

  async ofService(
    caller: Caller,
    plan: ListingPlan,
    { withLogs }: { withLogs: boolean },
  ): Promise<ServiceProblems> {
    const { gateway } = this;
    const { scope, entityRef } = plan;
    const results = await askServiceClusters(
      caller.user,
      plan.clusters,
      scope,
      async ({ name: cluster }, signal) => {
        const view = new ServiceView({
          ...plan,
          gateway,
          caller: () => caller,
          cluster,
          signal,
        });
        await view.load();
        return view.settle();
      },
    );
    const clusters = results.map(async ({ state, answer }) => {
      const { problems = { items: [], unchecked: [] }, diagnosis } =
        answer ?? {};
      const causes = diagnosis?.causes.slice(0, problems.items.length) ?? [];
      const logged = causes
        .filter(({ problem }) => withLogs && problem.log)
        .slice(0, MAX_LOGS);
      const context = { gateway, caller, cluster: state.name };
      const items = causes.map(cause =>
        logged.includes(cause)
          ? this.#logs.addTo(context, cause, entityRef)
          : cause.problem,
      );
      // The problems matter more than their changes, and are given without them if need be.
      const [entries, found] = await Promise.all([
        withDeadline(
          this.likelyChanges.read(caller, plan, state.name, problems.items),
          CHANGES_DEADLINE_MS,
        ).catch(() => []),
        Promise.all(items),
      ]);
      return {
        ...state,
        ...problems,
        items: found.map(problem => withLikelyChange(problem, entries)),
      };
    });
    return { scope, clusters: await Promise.all(clusters) };
  }

  /** The worst problem that an object suffers from. With a container, the one whose log is that container's comes first. */
  async ofObject(
    target: Target,
    container?: string,
  ): Promise<ServiceProblem | null> {
    const { context, kind, place } = target;
    const { apiGroup, name, namespace } = place;
    // Reading one of these whole would be a reveal, and the rules need only its metadata.
    const whole = target.is('Secret', 'ConfigMap')
      ? undefined
      : ((await target.read()) as unknown as KubernetesObject);
    const related = (facts: ClusterFacts): KubernetesObject[] =>
      whole
        ? childrenOf(facts, whole)
        : [facts.get({ apiGroup, kind }, name, namespace) ?? []].flat();
    const over = new AbortController();
    const { diagnosis } = await new Diagnoser(
      { ...context, caller: () => context.caller, signal: over.signal },
      { rules: this.rules, objects: () => (whole ? [whole] : []), related },
    )
      .settle()
      .finally(() => over.abort());
    const own = diagnosis.causes.filter(({ affected }) =>
      affected.has(keyOfRef({ apiGroup, kind, namespace, name })),
    );
    const cause =
      own.find(
        ({ problem }) => container && problem.log?.container === container,
      ) ?? own[0];
    return cause ? this.#logs.addTo(context, cause, target.entityHint) : null;
  }
}
