import { HttpError } from '../../util/HttpError';
import { ApiCall } from '../ApiCall';
import { parseApiPath } from './parseApiPath';

const VERB_BY_METHOD = new Map([
  ['GET', 'get'],
  ['HEAD', 'get'],
  ['POST', 'create'],
  ['PUT', 'update'],
  ['PATCH', 'patch'],
  ['DELETE', 'delete'],
]);

export interface ResourceTarget {
  /** Empty for the core group. */
  apiGroup: string;
  apiVersion: string;
  resource: string;
  subresource?: string;
  namespace?: string;
  name?: string;
}

/** A call as the API server reads it. */
export interface CallDescription {
  verb: string;
  isWrite: boolean;
  /** Absent for discovery, /version and other paths that name no resource. */
  target?: ResourceTarget;
}

/** Parses a method, path and query by the API server's rules. The tests compare the result with that server's audit log. */
export function describeCall(call: ApiCall): CallDescription {
  const methodVerb = VERB_BY_METHOD.get(call.method);
  if (!methodVerb) {
    throw new HttpError(
      405,
      `The method ${call.method} is not passed on. Use one of ${[...VERB_BY_METHOD.keys()].join(', ')}.`,
    );
  }
  const isWrite = methodVerb !== 'get';

  const [root, ...rest] = parseApiPath(call.path);
  const [apiGroup, apiVersion, ...parts] =
    root === 'api' ? ['', ...rest] : rest;
  if ((root !== 'api' && root !== 'apis') || parts.length === 0) {
    return { verb: call.method.toLowerCase(), isWrite };
  }

  // The old form with the verb in the path, /api/v1/watch/…, is still served.
  const hasPathVerb = parts.length > 1 && ['watch', 'proxy'].includes(parts[0]);
  let verb = hasPathVerb ? parts.splice(0, 1)[0] : methodVerb;

  const namespace = parts[0] === 'namespaces' ? parts[1] : undefined;
  if (namespace && parts[2] && !['status', 'finalize'].includes(parts[2])) {
    parts.splice(0, 2);
  }
  const [resource, name, subresource] = parts;
  const target: ResourceTarget = {
    apiGroup,
    apiVersion,
    resource,
    subresource: verb === 'proxy' ? undefined : subresource,
    namespace,
    name,
  };

  if (!name && verb === 'delete') {
    verb = 'deletecollection';
  } else if (!name && verb === 'get') {
    verb = isWatch(call.query) ? 'watch' : 'list';
    target.name = nameInFieldSelector(call.query);
  }
  return { verb, isWrite, target };
}

function isWatch(query: URLSearchParams | undefined): boolean {
  return !/^(0|false)$/i.test(query?.get('watch') ?? 'false');
}

function nameInFieldSelector(
  query: URLSearchParams | undefined,
): string | undefined {
  const selector = query?.get('fieldSelector') ?? '';
  // With escapes, what looks like a term may be part of a value. No name then means "any", which hides nothing.
  return selector.includes('\\')
    ? undefined
    : selector.match(/(?:^|,)metadata\.name==?([^,=/%]+)(?:,|$)/)?.[1];
}

/** The path of a resource's collection, or of one object. */
export function resourcePath(target: ResourceTarget): string {
  const { apiGroup, apiVersion, resource, namespace, name } = target;
  const isNamespace = apiGroup === '' && resource === 'namespaces';
  const segments = [
    ...(apiGroup ? ['apis', apiGroup] : ['api']),
    apiVersion,
    ...(namespace && !isNamespace ? ['namespaces', namespace] : []),
    resource,
    ...(name ? [name] : []),
  ];
  return `/${segments.map(encodeURIComponent).join('/')}`;
}
