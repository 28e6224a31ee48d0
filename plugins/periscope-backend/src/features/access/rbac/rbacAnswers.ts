import {
  KindAndName,
  MAX_RBAC_ITEMS,
  RbacAnswer,
  ReadRbac,
  SubjectRoles,
  WhoCan,
} from '@periscope/plugin-periscope-common';
import { AccessContext } from '../AccessContext';
import { servedResources } from '../servedResources';
import { membersOf } from './membersOf';
import { pack, rolesOfTask, whoCanTask } from './rbacTasks';
import { CLUSTER_KINDS, RBAC_KINDS, readRbacOrDeny } from './readRbac';
import { Asked, understand } from './understand';

export async function answerWhoCan(
  context: AccessContext,
  asked: Asked,
): Promise<WhoCan> {
  const { question, warnings } = asked.resource.startsWith('/')
    ? { question: { verb: asked.verb, path: asked.resource }, warnings: [] }
    : understand(asked, await servedResources(context));
  const namespace = 'path' in question ? undefined : question.namespace;
  const rbac = await readRbacOrDeny(
    context,
    namespace ? RBAC_KINDS : CLUSTER_KINDS,
    { namespace },
  );
  const found = await context.offload(whoCanTask, await pack(rbac), question);
  const holders = found.map(holder => ({
    ...holder,
    members: membersOf(holder.subject, context),
  }));
  return { question, warnings, ...bounded(holders, rbac) };
}

export async function answerRolesOf(
  context: AccessContext,
  subject: KindAndName,
  namespace: string | undefined,
): Promise<SubjectRoles> {
  const rbac = await readRbacOrDeny(context, RBAC_KINDS, { namespace });
  return {
    subject,
    members: membersOf(subject, context),
    ...bounded(
      await context.offload(rolesOfTask, await pack(rbac), subject, namespace),
      rbac,
    ),
  };
}

function bounded<Item>(items: Item[], { unread }: ReadRbac): RbacAnswer<Item> {
  return {
    items: items.slice(0, MAX_RBAC_ITEMS),
    unread,
    isTruncated: items.length > MAX_RBAC_ITEMS,
  };
}
