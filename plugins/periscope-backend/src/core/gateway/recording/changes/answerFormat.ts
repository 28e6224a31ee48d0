import { CallDescription } from '../../request/describeCall';

/** The subresources whose answer is the stored object, or its Scale. */
const ANSWERED_SUBRESOURCES = [
  'approval',
  'ephemeralcontainers',
  'finalize',
  'resize',
  'scale',
  'status',
];

/** Whether the answer to a write shows what the server stored, or what it deleted. */
export function showsResult({ verb, target }: CallDescription): boolean {
  if (!target || verb === 'deletecollection') {
    return Boolean(target);
  }
  return target.subresource
    ? ['update', 'patch'].includes(verb) &&
        ANSWERED_SUBRESOURCES.includes(target.subresource)
    : ['create', 'update', 'patch'].includes(verb);
}

/**
 * The `Accept` header for such a write. Only JSON and YAML can be compared, so JSON is chosen wherever the client takes
 * it. Every Kubernetes client library does, after protobuf or a Table.
 */
export function acceptForWrite(
  { verb }: CallDescription,
  accept: string = '*/*',
): string {
  const types = accept.split(',').map(type => type.trim());
  if (types[0] === 'application/yaml') {
    return types[0];
  }
  const takesJson = types.some(type =>
    /^(application\/(json|\*)|\*\/\*)(;\s*q=[\d.]+)?$/.test(type),
  );
  // These cannot be read again afterwards: the objects are gone, or the name that the server gave is hidden.
  const isLost =
    verb === 'deletecollection' ||
    (verb === 'create' && /as=\W?Table|cbor/i.test(accept));
  return takesJson || isLost ? 'application/json' : accept;
}

export function isComparable(accept: string | undefined): boolean {
  return accept === 'application/json' || accept === 'application/yaml';
}
