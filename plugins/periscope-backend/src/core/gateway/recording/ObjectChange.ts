import { ChangeDetails, JsonMap } from '@periscope/plugin-periscope-common';
import { Attempt, Outcome } from '../../auditStore/Attempt';
import { Caller } from '../../identity/Callers';
import { ValueRule } from '../../kubernetes/changes/showChanges';
import { ApiCall, isSuccess } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import { resourcePath, ResourceTarget } from '../request/describeCall';
import { outlineBody } from '../request/outlineBody';
import { UnreachableError } from '../UnreachableError';
import { describeWrite, WriteFacts } from './changes/describeWrite';
import { objectIdentity } from './objectIdentity';
import { outcomeOfAnswer, outcomeOfSilence } from './outcomeOfAnswer';

const MAX_WARNINGS = 20;
const APPLY_PATCH = 'application/apply-patch+yaml';

export interface ChangePlan extends Pick<
  Attempt,
  'kind' | 'labels' | 'details' | 'dryRun'
> {
  verb: 'apply' | 'delete';
  target: ResourceTarget & { name: string };
}

export interface ObjectReply {
  ok: boolean;
  status: number;
  /** The object, or a `Status`. It may hold a Secret's values, which the feature must mask. */
  bytes: Buffer;
  /** Its outline: the object's name, uid and labels, or the `Status`. */
  body: JsonMap;
  warnings: string[];
}

/**
 * The calls that one stored record covers. The object, the verb and whether it is a dry run all come from that
 * record, so a feature cannot do anything that it does not say.
 */
export class ObjectChange {
  #outcome: Outcome = { outcome: 'failure', reason: 'Nothing was sent' };
  #learned: Pick<Outcome, 'labels' | 'labelsBefore' | 'details'> = {};
  #written?: Omit<WriteFacts, 'values'>;

  constructor(
    private readonly session: ClusterSession,
    private readonly plan: ChangePlan,
    private readonly caller: Caller,
    private readonly retrySignal: AbortSignal,
  ) {}

  get outcome(): Outcome {
    return { ...this.#outcome, ...this.#learned };
  }

  /** The outcome, with what a real write changed. */
  async finalOutcome(values: ValueRule): Promise<Outcome> {
    const { outcome } = this;
    const written =
      this.#written &&
      (await describeWrite(this.caller.offload, { ...this.#written, values }));
    return written
      ? { ...outcome, details: { ...outcome.details, ...written } }
      : outcome;
  }

  /** The live object. */
  async read(): Promise<ObjectReply> {
    const reply = await this.#send({ method: 'GET' }, false);
    this.#learned.labelsBefore = objectIdentity(reply.body).labels;
    return reply;
  }

  /** A server-side apply with strict validation; or, if that is the plan, a deletion of the object with this `uid`. */
  async write(options: {
    json: Buffer;
    fieldManager: string;
    uid?: string;
    /** The object as it was last read, for the record. */
    before?: Buffer;
  }): Promise<ObjectReply> {
    const { verb, dryRun, details } = this.plan;
    const call =
      verb === 'delete'
        ? deletion(options.uid, dryRun)
        : {
            method: 'PATCH',
            contentType: APPLY_PATCH,
            body: options.json,
            query: new URLSearchParams({
              fieldManager: options.fieldManager,
              fieldValidation: 'Strict',
              force: String(Boolean(details?.force)),
              ...(dryRun && { dryRun: 'All' }),
            }),
          };
    const reply = await this.#send(call, true);
    this.#learned.labels = objectIdentity(reply.body).labels;
    if (reply.ok && !dryRun) {
      this.#written = {
        before: reply.status === 201 ? null : options.before,
        manager: options.fieldManager,
        ...(verb === 'apply' && {
          after: { bytes: reply.bytes },
          patch: { bytes: options.json, contentType: APPLY_PATCH },
        }),
      };
    }
    return reply;
  }

  /** Adds what the calls showed to the record. */
  describe(details: ChangeDetails): void {
    this.#learned.details = details;
  }

  /** For a dry run whose rejection was expected, or that had nothing to send. */
  excuse(reason: string): void {
    if (this.plan.dryRun) {
      this.#outcome = { outcome: 'success', reason };
    }
  }

  async #send(
    call: Omit<ApiCall, 'path'>,
    isWrite: boolean,
  ): Promise<ObjectReply> {
    const { target, verb, dryRun } = this.plan;
    const effect = { verb, changes: isWrite && !dryRun };
    try {
      const answer = await this.session.send(
        { ...call, path: resourcePath(target), retrySignal: this.retrySignal },
        this.caller.requestId,
      );
      const { status, headers } = answer;
      if (isWrite) {
        this.#outcome = outcomeOfAnswer(effect, status);
      }
      const bytes = await this.session.read(answer);
      const body = await outlineBody(this.caller.offload, bytes);
      if (isWrite || !isSuccess(status)) {
        this.#outcome = outcomeOfAnswer(effect, status, body);
      }
      const warnings = parseWarnings(headers.warning ?? []);
      return { ok: isSuccess(status), status, bytes, body, warnings };
    } catch (error) {
      if (error instanceof UnreachableError) {
        this.#outcome = outcomeOfSilence(effect, error);
      }
      throw error;
    }
  }
}

function deletion(
  uid: string | undefined,
  dryRun: boolean,
): Omit<ApiCall, 'path'> {
  const options = {
    // As kubectl does. The server's own default leaves a Job's pods behind.
    propagationPolicy: 'Background',
    preconditions: { uid },
    dryRun: dryRun ? ['All'] : [],
  };
  const body = Buffer.from(JSON.stringify(options));
  return { method: 'DELETE', contentType: 'application/json', body };
}

/** Each warning is a quoted string, which may hold commas; a proxy may have joined several in one header. */
function parseWarnings(headers: string[]): string[] {
  // Node reads headers as Latin-1, and the server writes them as UTF-8.
  const text = Buffer.from(headers.join(), 'latin1').toString();
  return [...text.matchAll(/299 \S+ "((?:[^"\\]|\\.)*)"/g)]
    .slice(0, MAX_WARNINGS)
    .map(([, warning]) => warning.replace(/\\(.)/g, '$1'));
}
