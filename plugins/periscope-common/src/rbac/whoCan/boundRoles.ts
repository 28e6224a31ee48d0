import { Json } from '../../manifests';
import { HeldRole } from '../../wire/rbac';
import {
  bindingsAmong,
  KindAndName,
  objectTitle,
  rolesAmong,
} from '../objects';

/**
 * Roles and bindings as a cluster stores them, with the rules of aggregated roles filled in.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export interface ReadRbac {
  objects: Json[];
  /** The kinds that could not be listed in full. */
  unread: string[];
}

export interface BoundRole extends Omit<HeldRole, 'bindings'> {
  binding: KindAndName;
  subjects: KindAndName[];
}

/** Returns each binding that applies in the requested namespaces, with its role. */
export function boundRoles(
  { objects, unread }: ReadRbac,
  holdsIn: (namespace: string) => boolean,
): BoundRole[] {
  const rulesByRole = new Map(
    rolesAmong(objects).map(role => [objectTitle(role), role.rules]),
  );
  return bindingsAmong(objects)
    .filter(({ namespace }) => !namespace || holdsIn(namespace))
    .map(({ kind, namespace, name, role, subjects }) => {
      const rules = rulesByRole.get(objectTitle(role));
      const absent = unread.includes(role.kind) ? 'unread' : 'missing';
      return {
        binding: { kind, namespace, name },
        // The server keeps a subject that is listed twice.
        subjects: [...new Map(subjects.map(s => [objectTitle(s), s])).values()],
        role,
        state: rules ? 'found' : absent,
        rules: rules ?? [],
      };
    });
}
