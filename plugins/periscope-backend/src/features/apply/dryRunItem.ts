import { JsonMap, mapAt, textAt } from '@periscope/plugin-periscope-common';
import { Labels } from '../../core/auditStore/auditEntries';
import { ChangePlan, ObjectChange, ObjectReply } from '../../core/gateway';
import { ApplyContext } from './ApplyContext';
import { ApplyItem } from './ApplyItem';
import { managedByTask } from './compareObjects';
import { describeChange, withoutSecrets } from './describeChange';
import { settleFailure } from './settleFailure';

/** Has the server try one document without storing it, and fills in the item's report. */
export function dryRunItem(
  context: ApplyContext,
  item: ApplyItem,
  target: ChangePlan['target'],
): Promise<void> {
  const { gateway, caller, cluster } = context;
  const plan = { ...item.attempt(true), target };
  return gateway.change(caller, cluster, plan, async change => {
    await tryChange(context, item, target, change);
    change.describe({
      operation: item.report.operation ?? undefined,
      changedPaths: item.changedPaths,
    });
  });
}

async function tryChange(
  context: ApplyContext,
  item: ApplyItem,
  target: ChangePlan['target'],
  change: ObjectChange,
): Promise<void> {
  const defer = (what: string): Promise<void> => {
    const message = `It waits for ${what} in this file, so the cluster cannot check it fully yet.`;
    item.report.operation = 'create';
    item.settle('deferred', message);
    change.excuse(message);
    return describeChange(context, item, { result: item.toJson() });
  };
  if (item.awaitsCrd) {
    await defer('its CRD');
    return;
  }

  const read = await change.read();
  const live = read.ok ? read.bytes : undefined;
  if (live) {
    noteLiveObject(item, read.body);
    context.liveObjects.keep(target, live);
  } else if (read.status === 404 && item.isDeletion) {
    item.report.operation = 'unchanged';
    item.warn('There is nothing to delete: the object does not exist.');
    change.excuse('The object does not exist');
    return;
  } else if (read.status === 404) {
    item.report.operation = 'create';
  } else if (read.status !== 403) {
    settleFailure(item, await withoutSecrets(context, item, read));
    return;
  }

  const { fieldManager } = context;
  const written = await change.write({
    json: item.toJson(),
    fieldManager,
    uid: item.live?.uid,
  });
  const reply = await withoutSecrets(context, item, written, live);
  item.warn(...reply.warnings);
  if (!reply.ok) {
    // A conflict is when it matters most which tool manages the object.
    const managedBy =
      live && (await context.caller.offload(managedByTask, live));
    if (managedBy) {
      item.warn(managedBy);
    }
    const awaited = !live && missingPrerequisite(item, reply, context.items);
    if (!awaited) {
      settleFailure(item, reply);
    } else if (item.createDenial) {
      item.settle('denied', item.createDenial);
    } else {
      await defer(`the ${awaited.kind} ${awaited.name}`);
    }
  } else if (live || reply.status === 201) {
    await describeChange(context, item, {
      live,
      result: item.isDeletion ? undefined : reply.bytes,
    });
    if (!item.isDeletion) {
      const existing =
        item.changedPaths?.length === 0 && !item.isRepeat
          ? 'unchanged'
          : 'update';
      item.report.operation = live ? existing : 'create';
    }
  } else {
    item.report.operation ??= 'update';
    item.warn('There is no diff, since you may not read the live object.');
  }
}

function noteLiveObject(item: ApplyItem, live: JsonMap): void {
  item.live = {
    uid: textAt(live, 'metadata', 'uid'),
    labels: mapAt(live, 'metadata', 'labels') as Labels,
  };
  item.report.operation ??= 'update';
}

/** The earlier document whose absence made the server reject this one, if it will exist by this one's turn. */
function missingPrerequisite(
  item: ApplyItem,
  { status, body }: ObjectReply,
  items: ApplyItem[],
): ApplyItem | undefined {
  const { namespace } = item.report;
  const message = textAt(body, 'message') ?? '';
  if (status === 404 && textAt(body, 'details', 'kind') === 'namespaces') {
    return items.find(other => other.isNamespace && other.name === namespace);
  }
  const earlier = (
    apiGroup: string,
    kind: string,
    name: string | undefined,
  ): ApplyItem | undefined =>
    items
      .slice(0, item.index)
      .find(
        other =>
          other.is(apiGroup, kind) &&
          other.name === name &&
          (other.report.namespace ?? namespace) === namespace,
      );

  const rbac = 'rbac.authorization.k8s.io';
  if (status === 404 && item.apiGroup === rbac) {
    const { kind = '', name } = item.document.roleRef;
    return earlier(rbac, kind, name);
  }
  const account = message.match(/serviceaccount "([^"]+)" not found/)?.[1];
  return account ? earlier('', 'ServiceAccount', account) : undefined;
}
