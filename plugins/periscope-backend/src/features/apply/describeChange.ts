import { SECRET_MASK, textAt } from '@periscope/plugin-periscope-common';
import { ObjectReply } from '../../core/gateway';
import { ApplyContext } from './ApplyContext';
import { ApplyItem } from './ApplyItem';
import {
  compareObjectsTask,
  Comparison,
  maskMessagesTask,
} from './compareObjects';

/** Fills in an item's changed paths, diff and resulting object. It never rejects: a run goes on without them. */
export async function describeChange(
  { caller, details: budget }: ApplyContext,
  item: ApplyItem,
  objects: { live?: Buffer; result?: Buffer },
): Promise<void> {
  const { managedBy, changedPaths, details } = await caller
    .offload(compareObjectsTask, objects, !budget.isSpent)
    .catch((): Comparison => ({}));
  item.changedPaths = changedPaths;
  if (managedBy) {
    item.warn(managedBy);
  }
  if (details && budget.fits(details, item.report)) {
    Object.assign(item.report, details);
  } else {
    Object.assign(item.report, { diff: undefined, object: undefined });
    item.warn(
      'The diff is left out, since the object or the whole report is too large.',
    );
  }
}

/** A reply whose message and warnings quote no value of the item, of `live` or of the result, if the item is a Secret. */
export async function withoutSecrets(
  { caller }: ApplyContext,
  item: ApplyItem,
  reply: ObjectReply,
  live?: Buffer,
): Promise<ObjectReply> {
  const said = textAt(reply.body, 'message');
  if (!item.isSecret || (!said && reply.warnings.length === 0)) {
    return reply;
  }
  const messages = [said ?? '', ...reply.warnings];
  const secrets = [item.toJson(), live, reply.ok ? reply.bytes : undefined];
  const [message, ...warnings] = await caller
    .offload(
      maskMessagesTask,
      messages,
      secrets.filter(bytes => bytes !== undefined),
    )
    .catch(() => messages.map(() => SECRET_MASK));
  return {
    ...reply,
    warnings,
    body: { ...reply.body, message: said && message },
  };
}
