import { ServiceProblem, toError } from '@periscope/plugin-periscope-common';
import {
  LOG_PERMISSIONS,
  RequestContext,
  resourcePath,
} from '../../../core/gateway';
import { KINDS } from '../../../core/kubernetes/builtInKinds';
import { Cause } from '../../../core/problems/mergeFindings';
import { AsyncCache } from '../../../core/util/AsyncCache';

const LINES = 20;
const MAX_KEPT_BYTES = 16 * 1024;
/** `limitBytes` keeps the beginning, so it must be more than the lines can take: a runtime cuts them at 16 KiB. */
const MAX_READ_BYTES = 2 * LINES * MAX_KEPT_BYTES;
const DEADLINE_MS = 3000;

/** The last lines of crashes. Each is read, and so recorded, once for each user. */
export class CrashLogs {
  readonly #texts = new AsyncCache<string>({
    maxEntries: 1000,
    ttlMs: 12 * 3_600_000,
  });

  /** The problem, with the text of its log or the reason why that is not shown. */
  async addTo(
    context: RequestContext,
    { problem, isPreviousRun }: Cause,
    entityHint?: string,
  ): Promise<ServiceProblem> {
    const { log, object } = problem;
    if (!log?.pod) {
      return problem;
    }
    const { gateway, caller, cluster } = context;
    const { apiGroup, apiVersion, resource } = KINDS.Pod;
    const pod = {
      apiGroup,
      apiVersion,
      resource,
      namespace: object.namespace,
      name: log.pod,
    };
    const read = async (): Promise<string> => {
      const bytes = await gateway.bytes(caller, cluster, {
        method: 'GET',
        accept: '*/*',
        path: `${resourcePath(pod)}/log`,
        query: new URLSearchParams({
          container: log.container,
          previous: String(Boolean(isPreviousRun)),
          tailLines: String(LINES),
          limitBytes: String(MAX_READ_BYTES),
        }),
        signal: AbortSignal.timeout(DEADLINE_MS),
        entityHint,
      });
      const text = String(bytes.subarray(-MAX_KEPT_BYTES));
      if (text.startsWith('unable to retrieve container logs')) {
        throw new Error('The node has removed it.');
      }
      return bytes.length > MAX_KEPT_BYTES ? `…${text}` : text;
    };
    try {
      // What is kept is shown only to a user who could still read it.
      await gateway.admit(caller, cluster, LOG_PERMISSIONS);
      const decision = await gateway.may(caller, cluster, {
        ...pod,
        verb: 'get',
        subresource: 'log',
      });
      if (!decision.allowed) {
        throw new Error(decision.reason);
      }
      const key = JSON.stringify([
        caller.user.ref,
        cluster,
        log.container,
        log.run,
      ]);
      return {
        ...problem,
        log: { ...log, text: await this.#texts.get(key, read) },
      };
    } catch (error) {
      return { ...problem, log: { ...log, message: toError(error).message } };
    }
  }
}
