import { LoggerService } from '@backstage/backend-plugin-api';
import { Permission } from '@periscope/plugin-periscope-common';
import { Attempt, AuditWriter, Outcome } from '../audit/AuditWriter';
import { Cluster } from '../clusters/Cluster';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { Transports } from '../clusters/transport/Transports';
import { Caller } from '../identity/Callers';
import { Person } from '../identity/People';
import { noTierError, tierOf } from '../identity/tierOf';
import { AccessReviews, Right } from './AccessReviews';
import { ApiAnswer, ApiCall } from './ApiCall';
import { ClusterSession } from './ClusterSession';
import { Discovery, GroupKind, ServedResource } from './Discovery';
import { OpenCalls } from './OpenCalls';
import { Reader } from './reading/Reader';
import { CallRecorder } from './recording/CallRecorder';
import { ChangePlan, ObjectChange } from './recording/ObjectChange';
import { planRecord } from './recording/planRecord';

/** The one door to every cluster. A call goes out as the person who asked, and on record first if it needs one. */
export class Gateway {
  readonly #registry: ClusterRegistry;
  readonly #transports: Transports;
  readonly #recorder: CallRecorder;
  readonly #discovery = new Discovery();
  readonly #reviews = new AccessReviews();
  readonly #openCalls = new OpenCalls();

  constructor(options: {
    registry: ClusterRegistry;
    audit: AuditWriter;
    logger: LoggerService;
  }) {
    this.#registry = options.registry;
    this.#transports = new Transports(options.logger);
    this.#recorder = new CallRecorder(options.audit, this.#discovery);
  }

  /** Gives the cluster's answer, whatever its status. The caller must read or destroy the body. */
  async send(
    caller: Caller,
    clusterName: string,
    call: ApiCall,
  ): Promise<ApiAnswer> {
    return (await this.#send(caller, clusterName, call)).answer;
  }

  /** Gives the object that the cluster answers with, and throws its refusal in words for people. */
  async json<T>(
    caller: Caller,
    clusterName: string,
    call: ApiCall,
  ): Promise<T> {
    const { session, answer } = await this.#send(caller, clusterName, call);
    return session.parse(answer);
  }

  /** Runs the calls of one change to one object, all under one record that is stored first. */
  async change<T>(
    caller: Caller,
    clusterName: string,
    plan: ChangePlan,
    work: (change: ObjectChange) => Promise<T>,
  ): Promise<T> {
    const cluster = await this.#registry.get(clusterName);
    await this.recordIfNoTier(caller, cluster, { ...plan, ...plan.target });
    const session = this.#session(caller.person, cluster);
    return this.#openCalls.run(session.user, () =>
      this.#recorder.change(session, caller, plan, work),
    );
  }

  /**
   * Runs the reads behind one answer, which may be of Secrets. With a `record`, that one record covers them all and
   * is stored first. Without one, the feature must pass on no value that a Secret or a Helm release holds.
   */
  async read<T>(
    caller: Caller,
    clusterName: string,
    { record, signal }: { record?: Attempt; signal?: AbortSignal },
    work: (reader: Reader) => Promise<T>,
  ): Promise<T> {
    const cluster = await this.#registry.get(clusterName);
    if (record) {
      await this.recordIfNoTier(caller, cluster, record);
    }
    const session = this.#session(caller.person, cluster);
    const reader = new Reader(session, caller.requestId, signal);
    return this.#openCalls.run(session.user, () =>
      record
        ? this.#recorder.read(session, caller, record, reader, work)
        : work(reader),
    );
  }

  /** Records an action that was refused or failed before its call could be sent. */
  async recordUnsent(
    caller: Caller,
    clusterName: string,
    attempt: Attempt,
    outcome: Outcome,
  ): Promise<void> {
    const cluster = await this.#registry.get(clusterName);
    await this.#recorder.recordUnsent(caller, cluster, attempt, outcome);
  }

  /** Puts the attempt of a person who has no tier on record. Refusing it is the caller's next step. */
  async recordIfNoTier(
    caller: Caller,
    cluster: Cluster,
    attempt: Attempt,
  ): Promise<void> {
    if (!tierOf(caller.person, cluster.authorization)) {
      await this.#recorder.recordUnsent(caller, cluster, attempt, {
        outcome: 'denied',
        reason: 'No tier',
      });
    }
  }

  async findResource(
    caller: Caller,
    clusterName: string,
    kind: GroupKind,
  ): Promise<ServedResource | undefined> {
    const cluster = await this.#registry.get(clusterName);
    return this.#discovery.find(this.#session(caller.person, cluster), kind);
  }

  async may(
    caller: Caller,
    clusterName: string,
    right: Right,
    { fresh = false }: { fresh?: boolean } = {},
  ): Promise<Permission> {
    const cluster = await this.#registry.get(clusterName);
    return this.#reviews.check(
      this.#session(caller.person, cluster),
      right,
      fresh,
    );
  }

  close(): Promise<void> {
    return this.#openCalls.close();
  }

  async #send(
    caller: Caller,
    clusterName: string,
    call: ApiCall,
  ): Promise<{ session: ClusterSession; answer: ApiAnswer }> {
    const recorded = planRecord(call);
    const cluster = await this.#registry.get(clusterName);
    if (recorded) {
      await this.recordIfNoTier(caller, cluster, recorded.attempt);
    }
    const session = this.#session(caller.person, cluster);

    const answer = await this.#openCalls.run(session.user, () =>
      recorded
        ? this.#recorder.send(session, caller, recorded)
        : session.send(call),
    );
    this.#openCalls.watch(session.user, answer.body, async () => {
      const now = await this.#registry.get(clusterName);
      const person = await caller.recheck();
      return this.#session(person, now).key() === session.key();
    });
    return { session, answer };
  }

  #session(person: Person, cluster: Cluster): ClusterSession {
    const tier = tierOf(person, cluster.authorization);
    if (!tier) {
      throw noTierError(person, cluster.name);
    }
    const transport = this.#transports.for(cluster);
    return new ClusterSession(cluster, person.ref, tier, transport);
  }
}
