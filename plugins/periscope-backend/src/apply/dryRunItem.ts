import { JsonMap, mapAt, textAt } from '@periscope/plugin-periscope-common';
import { Labels } from '../audit/auditEntries';
import { ChangePlan, ObjectChange, ObjectReply } from '../gateway';
import { ApplyContext } from './ApplyContext';
import { ApplyItem } from './ApplyItem';
import { describeChange } from './describeChange';
import { managedByWarning } from '../lib/managedBy';
import { maskText, secretValues } from '../lib/maskSecret';
import { settleRefusal } from './settleRefusal';

/** Has the server try one document without storing it, and fills in the item's report. */
export function dryRunItem(
  context: ApplyContext,
  item: ApplyItem,
  target: ChangePlan['target'],
): Promise<void> {
  const { gateway, caller, cluster } = context;
  const plan = { ...item.attempt(true), target };
  return gateway.change(caller, cluster, plan, async change => {
    await tryChange(context, item, change);
    change.describe({
      operation: item.report.operation ?? undefined,
      changedPaths: item.changedPaths,
    });
  });
}

async function tryChange(
  context: ApplyContext,
  item: ApplyItem,
  change: ObjectChange,
): Promise<void> {
  const defer = (what: string): void => {
    const message = `It waits for ${what} in this file, so the cluster cannot check it fully yet.`;
    item.report.operation = 'create';
    item.settle('deferred', message);
    change.excuse(message);
    describeChange(item, undefined, item.object, context.details);
  };
  if (item.awaitsCrd) {
    defer('its CRD');
    return;
  }

  const read = await change.read();
  const live = read.ok ? read.body : undefined;
  const hiddenIn = (...objects: Array<JsonMap | undefined>): string[] =>
    item.isSecret ? secretValues(item.object, ...objects) : [];
  if (live) {
    noteLiveObject(item, live);
  } else if (read.status === 404 && item.isDeletion) {
    item.report.operation = 'unchanged';
    item.warn('There is nothing to delete: the object does not exist.');
    change.excuse('The object does not exist');
    return;
  } else if (read.status === 404) {
    item.report.operation = 'create';
  } else if (read.status !== 403) {
    settleRefusal(item, read, hiddenIn());
    return;
  }

  const { fieldManager } = context;
  const reply = await change.write({
    object: item.object,
    fieldManager,
    uid: item.live?.uid,
  });
  const hidden = hiddenIn(live, reply.body);
  item.warn(...reply.warnings.map(warning => maskText(warning, hidden)));
  if (!reply.ok) {
    const awaited = !live && missingPrerequisite(item, reply, context.items);
    if (!awaited) {
      settleRefusal(item, reply, hidden);
    } else if (item.createDenial) {
      item.settle('denied', item.createDenial);
    } else {
      defer(`the ${awaited.kind} ${awaited.name}`);
    }
  } else if (live || reply.status === 201) {
    describeChange(
      item,
      live,
      item.isDeletion ? undefined : reply.body,
      context.details,
    );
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
  const managed = managedByWarning(live);
  if (managed) {
    item.warn(managed);
  }
}

/** The document whose absence made the server refuse this one, if it will be there by this one's turn. */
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
    const role = mapAt(item.object, 'roleRef');
    return earlier(rbac, textAt(role, 'kind') ?? '', textAt(role, 'name'));
  }
  const account = message.match(/serviceaccount "([^"]+)" not found/)?.[1];
  return account ? earlier('', 'ServiceAccount', account) : undefined;
}
