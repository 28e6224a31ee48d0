import {
  AccessDecision,
  Diagnosis,
  PeriscopePermission,
  Tier,
} from '@periscope/plugin-periscope-common';
import { Attempt, Outcome } from '../auditStore/Attempt';
import { Audit } from '../auditStore/openAudit';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { Transports } from '../clusters/transport/Transports';
import { Caller } from '../identity/Callers';
import { missingPermission } from '../identity/denials';
import { AsyncCache } from '../util/AsyncCache';
import { parseExact } from '../util/json/exactJson';
import { Meters } from '../util/Meters';
import { AccessReviews, ResourceAttributes } from './AccessReviews';
import { ApiAnswer, ApiCall } from './ApiCall';
import { ClusterSession } from './ClusterSession';
import { checkConnection } from './connectionCheck/checkConnection';
import { featureGateCache } from './connectionCheck/checkFeatures';
import { Discovery, GroupKind, ServedResource } from './Discovery';
import { withRequiredTier } from './explainDenial';
import { OpenCalls } from './OpenCalls';
import { permissionsFor } from './permissionsFor';
import { ListWatch, ListWatchQuery, ListWatchSink } from './reading/ListWatch';
import { Reader } from './reading/Reader';
import { CallRecorder } from './recording/CallRecorder';
import { LogReader, LogScope } from './recording/LogReader';
import { ChangePlan, ObjectChange } from './recording/ObjectChange';
import { planRecord } from './recording/planRecord';
import { whileWanted } from './retrying/whileWanted';
import { OnDenial, Sessions } from './Sessions';
import { Upgrades } from './upgrade/Upgrades';

/** The only path to any cluster. A call is sent as the user who made it, after its record is stored if it needs one. */
export class Gateway {
  /** Exec, attach and port-forward. */
  readonly upgrades: Upgrades;
  readonly #registry: ClusterRegistry;
  readonly #sessions: Sessions;
  readonly #audit: Audit;
  readonly #recorder: CallRecorder;
  readonly #discovery = new Discovery();
  readonly #reviews = new AccessReviews();
  readonly #openCalls = new OpenCalls();
  readonly #featureGates = featureGateCache();
  readonly #connectionChecks = new AsyncCache<Diagnosis>({
    maxEntries: 1000,
    ttlMs: 3000,
  });

  constructor(options: {
    registry: ClusterRegistry;
    audit: Audit;
    meters: Meters;
    transports: Transports;
  }) {
    this.#registry = options.registry;
    this.#sessions = new Sessions(
      options.registry,
      options.transports,
      options.meters,
    );
    this.#audit = options.audit;
    this.#recorder = new CallRecorder(options.audit, this.#discovery);
    this.upgrades = new Upgrades(
      this.#sessions,
      this.#reviews,
      this.#openCalls,
      options.audit.writer,
    );
  }

  /**
   * Sends a call that the user made directly, not through a screen, so even the denial of a plain read is recorded.
   * Returns the
   * cluster's answer, whatever its status. The caller must read or destroy the body.
   *
   * `readBody` is called only once the user has been admitted.
   */
  async send(
    caller: Caller,
    clusterName: string,
    asked: Omit<ApiCall, 'body'>,
    readBody: () => Promise<Buffer | undefined>,
  ): Promise<ApiAnswer> {
    const call = { ...asked, isRelayed: true };
    const { session, answer, isRecorded } = await this.#send(
      caller,
      clusterName,
      call,
      {
        readBody,
        onDeniedRead: (cluster, reason) =>
          this.#recorder.recordDeniedRead(caller, cluster, call, { reason }),
      },
    );
    if (answer.status === 403 && !isRecorded) {
      await this.#recorder.recordDeniedRead(caller, session.cluster, call, {
        statusCode: 403,
        reason: 'Forbidden',
      });
    }
    return answer;
  }

  /** Returns the object that the cluster answers with. An error answer is thrown, with a message for users. */
  async json<T>(
    caller: Caller,
    clusterName: string,
    call: ApiCall,
  ): Promise<T> {
    const { session, answer } = await this.#send(caller, clusterName, call);
    return session.parse(answer, parseExact);
  }

  /** Like `json`, but unparsed: for text, or for a worker thread. */
  async bytes(
    caller: Caller,
    clusterName: string,
    call: ApiCall,
  ): Promise<Buffer> {
    const { session, answer } = await this.#send(caller, clusterName, call);
    return session.content(answer);
  }

  /**
   * Rows that are listed, and may then be watched. There is no record, so the feature must pass on no value that a
   * Secret holds; and it must end the list-watch when the user's access changes.
   */
  async listWatch<T>(
    caller: Caller,
    clusterName: string,
    query: ListWatchQuery,
    sink: ListWatchSink<T>,
    signal: AbortSignal,
  ): Promise<ListWatch<T>> {
    return new ListWatch(
      await this.#session(caller, clusterName),
      query,
      sink,
      signal,
    );
  }

  /** Runs the calls of one change to one object, all under one record that is stored first. */
  async change<T>(
    caller: Caller,
    clusterName: string,
    plan: ChangePlan,
    work: (change: ObjectChange) => Promise<T>,
  ): Promise<T> {
    const session = await this.#session(
      caller,
      clusterName,
      ['read', 'write'],
      { ...plan, ...plan.target },
    );
    return this.#openCalls.run(session.user, () =>
      whileWanted(caller, [this.#openCalls.closing], retrySignal =>
        this.#recorder.change(session, caller, plan, retrySignal, work),
      ),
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
    const permissions: PeriscopePermission[] =
      record?.verb === 'reveal' ? ['read', 'reveal'] : ['read'];
    const session = await this.#session(
      caller,
      clusterName,
      permissions,
      record,
    );
    const reader = new Reader(session, caller, signal);
    return this.#openCalls.run(session.user, () =>
      record
        ? this.#recorder.read(session, caller, record, reader, work)
        : work(reader),
    );
  }

  /** A reader for containers' logs, which stores its record before it opens the first log. */
  logReader(
    caller: Caller,
    scope: LogScope & { namespace: string },
  ): LogReader {
    return new LogReader(caller, scope, {
      audit: this.#audit,
      openCalls: this.#openCalls,
      sessions: this.#sessions,
    });
  }

  /** Records an action that was denied or failed before its call could be sent. */
  async recordUnsent(
    caller: Caller,
    clusterName: string,
    attempt: Attempt,
    outcome: Outcome,
  ): Promise<void> {
    const cluster = await this.#registry.get(clusterName);
    await this.#recorder.recordUnsent(caller, cluster, attempt, outcome);
  }

  /** Throws if Periscope itself denies the user, for work that should not begin without access. */
  async admit(
    caller: Caller,
    clusterName: string,
    permissions: PeriscopePermission[],
    attempt?: Attempt,
  ): Promise<void> {
    await this.#session(caller, clusterName, permissions, attempt);
  }

  /** Throws if the cluster requires a reason for this write and the user has given none. */
  async demandReason(
    caller: Caller,
    clusterName: string,
    attempt: Attempt,
  ): Promise<void> {
    await this.#recorder.demandReason(
      await this.#session(caller, clusterName),
      caller,
      attempt,
      ['write'],
    );
  }

  async findResource(
    caller: Caller,
    clusterName: string,
    kind: GroupKind,
  ): Promise<ServedResource | undefined> {
    return this.#discovery.find(await this.#session(caller, clusterName), kind);
  }

  async may(
    caller: Caller,
    clusterName: string,
    attributes: ResourceAttributes,
    {
      fresh = false,
      requiredTier,
    }: { fresh?: boolean; requiredTier?: Tier } = {},
  ): Promise<AccessDecision> {
    const session = await this.#session(caller, clusterName);
    const isRead = ['get', 'list', 'watch'].includes(attributes.verb);
    const denial = missingPermission(caller.user, isRead ? [] : ['write']);
    return denial
      ? { allowed: false, reason: denial.error.message }
      : withRequiredTier(
          await this.#reviews.check(session, attributes, fresh),
          session.access,
          requiredTier,
        );
  }

  async checkConnection(
    caller: Caller,
    clusterName: string,
    namespace: string | undefined,
  ): Promise<Diagnosis> {
    const session = await this.#session(caller, clusterName);
    return this.#openCalls.run(session.user, () =>
      this.#connectionChecks.get(session.key(namespace), () =>
        checkConnection(
          session,
          this.#sessions.proofs,
          this.#featureGates,
          namespace,
        ),
      ),
    );
  }

  close(): Promise<void> {
    return this.#openCalls.close();
  }

  async #send(
    caller: Caller,
    clusterName: string,
    call: ApiCall,
    {
      readBody,
      onDeniedRead,
    }: {
      readBody?: () => Promise<Buffer | undefined>;
      onDeniedRead?: OnDenial;
    } = {},
  ): Promise<{
    session: ClusterSession;
    answer: ApiAnswer;
    isRecorded: boolean;
  }> {
    const recorded = planRecord(call);
    const permissions = permissionsFor(recorded);
    const admit = (): Promise<ClusterSession> =>
      recorded
        ? this.#session(caller, clusterName, permissions, recorded.attempt)
        : this.#sessions.open(caller, clusterName, permissions, onDeniedRead);
    let session = await admit();

    const answer = await this.#openCalls.run(session.user, async () => {
      const body = await readBody?.();
      // A client can take minutes over its body, and may have been locked or lost its grant by then.
      session = body ? await admit() : session;
      const whole = { ...call, body: body ?? call.body };
      return recorded
        ? whileWanted(
            caller,
            [call.signal, this.#openCalls.closing],
            retrySignal =>
              this.#recorder.send(session, caller, { ...whole, retrySignal }),
          )
        : this.#recorder.sendPlain(session, caller, whole);
    });
    if (!answer.bytes) {
      this.#openCalls.watch(caller, answer.body, () =>
        this.#sessions.stillHolds(session, caller, permissions),
      );
    }
    return { session, answer, isRecorded: Boolean(recorded) };
  }

  /** If Periscope denies an `attempt`, the denial is recorded. */
  #session(
    caller: Caller,
    clusterName: string,
    permissions?: PeriscopePermission[],
    attempt?: Attempt,
  ): Promise<ClusterSession> {
    return this.#sessions.open(
      caller,
      clusterName,
      permissions,
      attempt &&
        ((cluster, reason) =>
          this.#recorder.recordUnsent(caller, cluster, attempt, {
            outcome: 'denied',
            reason,
          })),
    );
  }
}
