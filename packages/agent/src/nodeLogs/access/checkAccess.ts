import { RequestError } from '../RequestError';
import { Action, Reviews, Subject } from './Reviews';

const MAX_GROUPS = 256;

type Headers = NodeJS.Dict<string[]>;

export async function authenticate(
  reviews: Reviews,
  { authorization = [] }: Headers,
): Promise<Subject> {
  const [, token] = /^Bearer (\S+)$/i.exec(authorization.join(' ')) ?? [];
  const caller = token && (await reviews.ownerOf(token));
  if (!caller) {
    throw new RequestError(
      401,
      'The token is missing, or not valid for a reader.',
    );
  }
  return caller;
}

/** Authorizes the read as the API server would, and returns the name of the user who reads. */
export async function authorize(
  reviews: Reviews,
  caller: Subject,
  headers: Headers,
  { namespace, pod }: { namespace: string; pod: string },
): Promise<string> {
  const read: Action = {
    verb: 'get',
    group: '',
    resource: 'pods',
    subresource: 'log',
    namespace,
    name: pod,
  };
  const user = userIn(headers);
  if (user) {
    await checkImpersonation(reviews, caller, user, read);
  }
  const subject = user
    ? { ...user, groups: [...user.groups, 'system:authenticated'] }
    : caller;
  if (!(await reviews.allows(subject, read))) {
    throw forbidden(subject, read);
  }
  return subject.user;
}

function userIn(headers: Headers): Subject | undefined {
  const { 'impersonate-user': users, 'impersonate-group': groups = [] } =
    headers;
  const names = Object.keys(headers).filter(n => n.startsWith('impersonate-'));
  if (names.length === 0) {
    return undefined;
  }
  if (
    users?.length !== 1 ||
    [...users, ...groups].includes('') ||
    groups.length > MAX_GROUPS ||
    names.some(name => !/^impersonate-(user|group)$/.test(name))
  ) {
    throw new RequestError(
      400,
      `Send one Impersonate-User, up to ${MAX_GROUPS} Impersonate-Group, and no other such header.`,
    );
  }
  // The API server has rules of its own for these, such as ServiceAccounts and nodes.
  if ([...users, ...groups].some(name => name.startsWith('system:'))) {
    throw new RequestError(
      403,
      'A reader acts for no "system:" user or group.',
    );
  }
  return { user: users[0], groups };
}

async function checkImpersonation(
  reviews: Reviews,
  caller: Subject,
  { user, groups }: Subject,
  read: Action,
): Promise<void> {
  const toBecome = (verb: string, group: string): Action[] => [
    { verb, group, resource: 'users', name: user },
    ...groups.map(name => ({ verb, group, resource: 'groups', name })),
  ];
  const firstDenied = async (all: Action[]): Promise<Action | undefined> => {
    const verdicts = await Promise.all(all.map(a => reviews.allows(caller, a)));
    return all.find((_, index) => !verdicts[index]);
  };

  const denied = await firstDenied(toBecome('impersonate', ''));
  if (!denied) {
    return;
  }
  const constrained = [
    ...toBecome('impersonate:user-info', 'authentication.k8s.io'),
    { ...read, verb: 'impersonate-on:user-info:get' },
  ];
  const deniedToo = await firstDenied(constrained);
  if (deniedToo) {
    throw forbidden(caller, deniedToo === constrained[0] ? denied : deniedToo);
  }
}

/** Uses RBAC's own wording, which the portal parses to explain the denial. */
function forbidden({ user }: Subject, action: Action): RequestError {
  const { verb, group, resource, subresource, namespace, name } = action;
  const what = subresource ? `${resource}/${subresource}` : resource;
  const where = namespace
    ? `in the namespace "${namespace}"`
    : 'at the cluster scope';
  return new RequestError(
    403,
    `${resource} "${name}" is forbidden: User "${user}" cannot ${verb} resource "${what}" in API group "${group}" ${where}`,
  );
}
