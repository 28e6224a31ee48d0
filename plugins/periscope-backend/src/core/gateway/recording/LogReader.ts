import { TUNNEL_HEADERS } from '@periscope/agent';
import { PeriscopePermission } from '@periscope/plugin-periscope-common';
import { Readable } from 'node:stream';
import { Attempt, intentOf, Outcome } from '../../auditStore/Attempt';
import { Labels } from '../../auditStore/auditEntries';
import { OpenRecord } from '../../auditStore/AuditWriter';
import { Audit } from '../../auditStore/openAudit';
import { Caller } from '../../identity/Callers';
import { ApiAnswer, ApiCall, isSuccess } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import { OpenCalls } from '../OpenCalls';
import { resourcePath } from '../request/describeCall';
import { outlineStatus } from '../request/outlineBody';
import { Sessions } from '../Sessions';
import { UnreachableError } from '../UnreachableError';
import { outcomeOfAnswer } from './outcomeOfAnswer';

export const LOG_PERMISSIONS: PeriscopePermission[] = ['read', 'logs'];

const MAX_PODS_NAMED = 100;
const EFFECT = { verb: 'get', changes: false };
/** How long a node's reader is left alone, once it is found to be missing or out of reach. */
const NODE_PAUSE_MS = 30_000;
/** The deadline for an answer's headers. After it, the log is read through the API. */
const NODE_DEADLINE_MS = 10_000;

/** Whose logs one record covers. */
export interface LogScope {
  cluster: string;
  namespace?: string;
  /** Set if the record covers only one pod. */
  pod?: string;
  entityHint?: string;
  /** The labels of the pods that exist at the start. */
  labels?: Labels[];
  /** The names of those pods. */
  pods?: string[];
  /** The user's own selector, which also takes the pods that start later. */
  selector?: string;
}

/** The same log, as its node's reader is asked for it. */
export interface NodeRequest {
  node: string;
  query: URLSearchParams;
}

interface SharedRecord {
  identity: string;
  stored: Promise<OpenRecord>;
  unanswered: number;
  hasSucceeded: boolean;
}

export function logAttempt({
  namespace,
  pod,
  entityHint,
  pods,
  selector,
}: LogScope): Attempt {
  return {
    verb: 'logs',
    apiGroup: '',
    resource: 'pods',
    subresource: 'log',
    kind: 'Pod',
    namespace,
    name: pod,
    entityHint,
    details:
      pods && !pod
        ? {
            selector,
            pods: pods.slice(0, MAX_PODS_NAMED),
            podCount: pods.length,
          }
        : undefined,
    dryRun: false,
  };
}

/**
 * Opens the logs of one namespace for one request, under one record however many containers and reconnects that takes.
 * No log is read under a record whose outcome is not `success`: a retry after a failure gets a new record.
 */
export class LogReader {
  #record: SharedRecord | undefined;
  readonly #nodesPausedUntil = new Map<string, number>();

  constructor(
    private readonly caller: Caller,
    private readonly scope: LogScope & { namespace: string },
    private readonly parts: {
      audit: Audit;
      openCalls: OpenCalls;
      sessions: Sessions;
    },
  ) {}

  /**
   * Reads from the node, if `onNode` is given and its reader answers. Throws the cluster's error. The stream is aborted
   * if the user's access changes.
   */
  async open(
    pod: string,
    query: URLSearchParams,
    signal: AbortSignal,
    onNode?: NodeRequest,
  ): Promise<{ body: Readable; isFromNode: boolean }> {
    const { audit, openCalls, sessions } = this.parts;
    const caller = { ...this.caller, user: await this.caller.recheck() };
    const session = await sessions.open(
      caller,
      this.scope.cluster,
      LOG_PERMISSIONS,
      (cluster, reason) =>
        audit.deniedReads.note(
          intentOf(caller, cluster, logAttempt(this.scope)),
          {
            reason,
          },
        ),
    );
    signal.throwIfAborted();
    const path = `${resourcePath({
      apiGroup: '',
      apiVersion: 'v1',
      resource: 'pods',
      namespace: this.scope.namespace,
      name: this.scope.pod ?? pod,
    })}/log`;

    const log = await openCalls.run(session.user, async () => {
      const record = this.#recordFor(session, caller);
      let outcome: Outcome = { outcome: 'failure', reason: 'The client left' };
      record.unanswered++;
      try {
        await record.stored;
        const call = { method: 'GET', path, query, accept: '*/*', signal };
        const fromNode = onNode && (await this.#askNode(session, call, onNode));
        const answer = fromNode ?? (await session.send(call, caller.requestId));
        if (isSuccess(answer.status)) {
          outcome = outcomeOfAnswer(EFFECT, answer.status);
          return { body: answer.body, isFromNode: Boolean(fromNode) };
        }
        const status = outlineStatus(await session.read(answer));
        outcome = outcomeOfAnswer(EFFECT, answer.status, status);
        throw session.errorFor(answer.status, status);
      } catch (error) {
        if (error instanceof UnreachableError && !signal.aborted) {
          outcome = { outcome: 'failure', reason: error.message };
        }
        throw error;
      } finally {
        const isOnRecord = await this.#settle(record, outcome);
        if (!isOnRecord && outcome.outcome === 'denied') {
          await audit.deniedReads.note(
            intentOf(caller, session, logAttempt(this.scope)),
            outcome,
          );
        }
      }
    });
    openCalls.watch(caller, log.body, () =>
      sessions.stillHolds(session, caller, LOG_PERMISSIONS),
    );
    return log;
  }

  /** Undefined if the API must be asked instead. A denial is final. */
  async #askNode(
    session: ClusterSession,
    call: ApiCall & { signal: AbortSignal },
    { node, query }: NodeRequest,
  ): Promise<ApiAnswer | undefined> {
    if (
      session.cluster.endpoint.credential.backend !== 'agent' ||
      Date.now() < (this.#nodesPausedUntil.get(node) ?? 0)
    ) {
      return undefined;
    }
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), NODE_DEADLINE_MS);
    const signal = AbortSignal.any([call.signal, late.signal]);
    let answer: ApiAnswer | undefined;
    try {
      answer = await session.send(
        { ...call, node, query, signal },
        this.caller.requestId,
      );
    } catch (error) {
      if (!(error instanceof UnreachableError) || call.signal.aborted) {
        throw error;
      }
    } finally {
      clearTimeout(timer);
    }
    if (answer && (isSuccess(answer.status) || answer.status === 403)) {
      return answer;
    }
    if (!answer || answer.headers[TUNNEL_HEADERS.noReader]) {
      this.#nodesPausedUntil.set(node, Date.now() + NODE_PAUSE_MS);
    }
    answer?.body.destroy();
    return undefined;
  }

  #recordFor(session: ClusterSession, caller: Caller): SharedRecord {
    if (this.#record?.identity !== session.key()) {
      const attempt = {
        ...logAttempt(this.scope),
        labels: this.scope.labels?.[0],
      };
      this.#record = {
        identity: session.key(),
        stored: this.parts.audit.writer.beginCall(
          intentOf(caller, session, attempt),
        ),
        unanswered: 0,
        hasSucceeded: false,
      };
    }
    return this.#record;
  }

  /** Says whether this is the outcome that the record gets. */
  async #settle(record: SharedRecord, outcome: Outcome): Promise<boolean> {
    record.unanswered--;
    const isSuccessful = outcome.outcome === 'success';
    if (record.hasSucceeded || (!isSuccessful && record.unanswered > 0)) {
      return false;
    }
    record.hasSucceeded = isSuccessful;
    if (!isSuccessful && this.#record === record) {
      this.#record = undefined;
    }
    await record.stored.then(
      opened => opened.finish({ ...outcome, labels: this.scope.labels }),
      () => {},
    );
    return true;
  }
}
