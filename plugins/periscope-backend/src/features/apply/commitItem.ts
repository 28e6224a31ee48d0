import { JsonMap, mapAt, textAt } from '@periscope/plugin-periscope-common';
import { setTimeout as sleep } from 'node:timers/promises';
import { ChangePlan, ObjectReply, resourcePath } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { ApplyContext } from './ApplyContext';
import { ApplyItem } from './ApplyItem';
import { describeChange, withoutSecrets } from './describeChange';
import { settleFailure } from './settleFailure';

const CRD_DEADLINE_MS = 30_000;
const CRD_POLL_MS = 100;

export const MAY_BE_APPLIED = ' This document may have been applied.';

/** Really applies one document that has passed its checks, and settles it. */
export async function commitItem(
  context: ApplyContext,
  item: ApplyItem,
  target: ChangePlan['target'],
): Promise<void> {
  const { gateway, cluster } = context;
  // A long run stops when the user loses their access.
  const caller = { ...context.caller, user: await context.caller.recheck() };
  if (item.isDeletion && item.report.operation === 'unchanged') {
    const reason = 'The object does not exist';
    await gateway.recordUnsent(
      caller,
      cluster,
      { ...item.attempt(false), ...target },
      { outcome: 'success', reason },
    );
    item.settle('applied');
    return;
  }
  if (item.awaitsCrd) {
    await waitForKind(context, item);
  }
  if (context.signal.aborted) {
    return;
  }

  const { written, isUnsure } = await write(context, caller, item, target);
  const reply = await withoutSecrets(context, item, written);

  // The server's message may quote a live Secret's values, which may have changed since they were read. The dry run has shown the
  // message, masked.
  const mayQuoteLive = item.isSecret && item.report.operation !== 'create';
  if (!mayQuoteLive) {
    item.warn(...reply.warnings);
  }
  if (!reply.ok) {
    const body = mayQuoteLive
      ? { ...reply.body, message: reply.body.reason }
      : reply.body;
    settleFailure(item, { ...reply, body });
    const { state, message } = item.report;
    // Once other documents may have been applied, "invalid" would wrongly suggest that the file was only checked.
    item.settle(
      state === 'invalid' ? 'failed' : state,
      message + (isUnsure ? MAY_BE_APPLIED : ''),
    );
    return;
  }
  if (reply.status === 201) {
    // The dry run's uid and addresses were not kept, and a deferred document had none.
    context.background.push(
      describeChange(context, item, { result: reply.bytes }),
    );
  }
  item.settle('applied');
  if (item.isCrd) {
    await waitUntilEstablished(context, item, target);
  }
}

/** Resolves on the cluster's answer, so that its outcome and the next document's intent can share a commit. */
function write(
  {
    gateway,
    cluster,
    fieldManager,
    background,
    items,
    liveObjects,
  }: ApplyContext,
  caller: Caller,
  item: ApplyItem,
  target: ChangePlan['target'],
): Promise<{ written: ObjectReply; isUnsure: boolean }> {
  const plan = { ...item.attempt(false), target };
  return new Promise((resolve, reject) => {
    const recorded = gateway.change(caller, cluster, plan, async change => {
      const reply = await change.write({
        json: item.toJson(),
        fieldManager,
        uid: item.live?.uid,
        before: liveObjects.take(target),
      });
      if (
        reply.ok &&
        !item.isDeletion &&
        items.some(other => other.isRepeat && other.name === item.name)
      ) {
        liveObjects.keep(target, reply.bytes);
      }
      // Another client may have created or deleted the object since the dry run.
      const isNew = reply.status === 201;
      if (reply.ok && isNew !== (item.report.operation === 'create')) {
        item.report.operation = isNew ? 'create' : 'update';
        change.describe({ operation: item.report.operation, changedPaths: [] });
      }
      resolve({
        written: reply,
        isUnsure: change.outcome.outcome === 'unknown',
      });
    });
    background.push(recorded.catch(reject));
  });
}

async function waitUntilEstablished(
  context: ApplyContext,
  crd: ApplyItem,
  target: ChangePlan['target'],
): Promise<void> {
  const { gateway, caller, cluster } = context;
  const isEstablished = await poll(context, async () => {
    const live = await gateway.json<JsonMap>(caller, cluster, {
      method: 'GET',
      path: resourcePath(target),
    });
    const { conditions } = mapAt(live, 'status');
    return (
      Array.isArray(conditions) &&
      conditions.some(
        c =>
          textAt(c, 'type') === 'Established' && textAt(c, 'status') === 'True',
      )
    );
    // The CRD is applied whether or not it can be read back. Its dependants wait for discovery in any case.
  }).catch(() => true);
  if (!isEstablished && !context.signal.aborted) {
    crd.warn(
      'The CRD is stored, but was not established within 30 seconds. Its names may clash with another CRD.',
    );
  }
}

/** If the kind never appears, the write fails and says so. */
async function waitForKind(
  context: ApplyContext,
  { apiGroup, apiVersion, kind }: ApplyItem,
): Promise<void> {
  const { gateway, caller, cluster } = context;
  await poll(context, async () =>
    Boolean(
      await gateway.findResource(caller, cluster, {
        apiGroup,
        apiVersion,
        kind,
      }),
    ),
  );
}

async function poll(
  { signal }: ApplyContext,
  isDone: () => Promise<boolean>,
): Promise<boolean> {
  const deadline = Date.now() + CRD_DEADLINE_MS;
  while (!(await isDone())) {
    if (signal.aborted || Date.now() > deadline) {
      return false;
    }
    await sleep(CRD_POLL_MS);
  }
  return true;
}
