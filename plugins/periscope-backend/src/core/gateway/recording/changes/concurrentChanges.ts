import {
  isJsonMap,
  Json,
  JsonMap,
  mapAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import {
  FieldChange,
  FieldPath,
  isKeyMap,
} from '../../../kubernetes/changes/diffObjects';
import {
  fieldOwnersOf,
  hasWrittenSince,
  owns,
} from '../../../kubernetes/changes/managedFields';

/** The server makes up these owners during a write, for fields that had none. */
const MADE_UP_MANAGERS = ['before-first-apply', 'kubectl-last-applied'];

/** Neither defaults nor controllers write in these, so a change there is one that somebody asked for. */
const NEVER_DEFAULTED = ['rules', 'subjects'];

export interface Write {
  before: JsonMap;
  after: JsonMap;
  manager: string;
  /** Absent for a write that replaces the whole object, and for a patch that cannot be read. */
  patch?: { type: 'json' | 'merge' | 'apply'; body: Json };
}

/**
 * Tells whether another write came between the read and the write, and which changes are the other's. Resource versions
 * cannot tell: they count every write of the whole cluster.
 */
export function concurrentChanges(
  write: Write,
  changes: FieldChange[],
): { isConcurrent: boolean; others: FieldChange[] } {
  const { before, after, manager } = write;
  const [earlier, owners] = [before, after].map(fieldOwnersOf);
  const own = owners.filter(owner => owner.manager === manager);
  const writers = owners.filter(
    owner =>
      ![manager, ...MADE_UP_MANAGERS].includes(owner.manager) &&
      owner.subresource !== 'status' &&
      hasWrittenSince(owner, earlier),
  );
  const generationOf = (object: JsonMap): number =>
    Number(mapAt(object, 'metadata').generation ?? 0);
  const skipsGeneration = generationOf(after) - generationOf(before) > 1;
  const isReplaced =
    textAt(before, 'metadata', 'uid') !== textAt(after, 'metadata', 'uid');

  const isAsked = ({ path, to }: FieldChange): boolean =>
    mentions(write, path) ||
    // An apply removes what its manager had set, and now leaves out.
    (write.patch?.type === 'apply' &&
      to === undefined &&
      earlier.some(
        owner => owner.manager === manager && owns(owner, before, path),
      ));
  const unasked = new Set(changes.filter(change => !isAsked(change)));
  const hasOtherWriter = skipsGeneration || writers.length > 0;
  const others = changes.filter(change => {
    const { path, to } = change;
    const isOwnedBy = (some: typeof owners): boolean =>
      to !== undefined && some.some(owner => owns(owner, after, path));
    if (isOwnedBy(writers) && !isOwnedBy(own)) {
      return true;
    }
    // What no one owns was set by an admission webhook or a default, as part of this write.
    const isDeliberate = to === undefined || isOwnedBy(owners);
    const isPlain =
      isKeyMap(path.slice(0, -1)) || NEVER_DEFAULTED.includes(String(path[0]));
    return (
      unasked.has(change) &&
      isDeliberate &&
      (hasOtherWriter || isPlain || unasked.size === changes.length)
    );
  });
  return {
    isConcurrent: skipsGeneration || isReplaced || others.length > 0,
    others,
  };
}

/** Whether the request may have meant this field. A list counts as a whole, since its items can move. */
function mentions({ patch }: Write, path: FieldPath): boolean {
  if (!patch) {
    return true;
  }
  const listAt = path.findIndex(step => typeof step === 'number');
  const keys = (listAt < 0 ? path : path.slice(0, listAt)).map(String);
  const spellings =
    keys[0] === 'data' ? [keys, ['stringData', ...keys.slice(1)]] : [keys];
  return spellings.some(spelling =>
    patch.type === 'json'
      ? isPointedAt(patch.body, spelling)
      : isInPatch(patch.body, spelling),
  );
}

function isInPatch(node: Json | undefined, [key, ...rest]: string[]): boolean {
  if (key === undefined || !isJsonMap(node)) {
    return true;
  }
  const directives = [
    '$patch',
    '$retainKeys',
    `$setElementOrder/${key}`,
    `$deleteFromPrimitiveList/${key}`,
  ];
  return (
    directives.some(name => Object.hasOwn(node, name)) ||
    (Object.hasOwn(node, key) && isInPatch(node[key], rest))
  );
}

function isPointedAt(operations: Json, keys: string[]): boolean {
  const pointer = keys
    .map(key => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`)
    .join('');
  return (
    !Array.isArray(operations) ||
    operations
      .filter(operation => textAt(operation, 'op') !== 'test')
      .flatMap(operation =>
        ['path', 'from'].flatMap(field => textAt(operation, field) ?? []),
      )
      // The API server ignores whatever stands before a pointer's first slash.
      .map(given => given.replace(/^[^/]*/, ''))
      .some(
        given =>
          `${given}/`.startsWith(`${pointer}/`) ||
          pointer.startsWith(`${given}/`),
      )
  );
}
