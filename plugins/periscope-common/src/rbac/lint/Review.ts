import { Json, textAt } from '../../manifests';
import {
  BindingObject,
  bindingsAmong,
  KindAndName,
  RoleObject,
  rolesAmong,
} from '../objects';
import { LintInput, RbacFinding } from './RbacFinding';

const MAX_NAMED = 5;

const BUILT_IN_NAME =
  /^(system:|(cluster-admin|admin|edit|view|extension-apiserver-authentication-reader)$)/;

/** How one object violates a lint rule. */
export type Violation = Pick<RbacFinding, 'severity' | 'reason' | 'fix'>;

/** A lint rule, which returns each object that violates it, with the violation. */
export type LintRule = (review: Review) => Array<[Json, Violation]>;

/** The roles, bindings and settings that the lint rules examine. */
export class Review {
  readonly allRoles: RoleObject[];
  readonly allBindings: BindingObject[];
  /** The roles to report on. Kubernetes' built-in roles are excluded unless `includeBootstrap` is set. */
  readonly roles: RoleObject[];
  readonly bindings: BindingObject[];

  constructor(readonly input: LintInput) {
    this.allRoles = rolesAmong(input.objects);
    this.allBindings = bindingsAmong(input.objects);
    this.roles = this.allRoles.filter(
      role => input.includeBootstrap || !isBootstrap(role.json),
    );
    this.bindings = input.includeBootstrap
      ? this.allBindings
      : this.allBindings.flatMap(withoutBootstrap);
  }

  /** Whether the input has every object of these kinds, so that a missing one does not exist. */
  hasAll(...kinds: string[]): boolean {
    return this.input.isWholeCluster && this.couldRead(...kinds);
  }

  couldRead(...kinds: string[]): boolean {
    return !kinds.some(kind => this.input.unread?.includes(kind));
  }

  get serviceAccounts(): Json[] {
    return this.input.objects.filter(
      json =>
        textAt(json, 'kind') === 'ServiceAccount' &&
        textAt(json, 'apiVersion') === 'v1',
    );
  }
}

export function hasBuiltInName(name: string): boolean {
  return BUILT_IN_NAME.test(name);
}

/** Whether the object is built into Kubernetes. The label alone would also match users' copies of a built-in role. */
export function isBootstrap(json: Json): boolean {
  return (
    textAt(json, 'metadata', 'labels', 'kubernetes.io/bootstrapping') ===
      'rbac-defaults' && hasBuiltInName(textAt(json, 'metadata', 'name') ?? '')
  );
}

/** A subject that was added to one of Kubernetes' own bindings stays there, and is still reviewed. */
function withoutBootstrap(binding: BindingObject): BindingObject[] {
  if (!isBootstrap(binding.json)) {
    return [binding];
  }
  const subjects = binding.subjects.filter(subject =>
    binding.name === 'cluster-admin'
      ? subject.name !== 'system:masters'
      : !isKubernetesOwn(subject),
  );
  return subjects.length > 0 ? [{ ...binding, subjects }] : [];
}

function isKubernetesOwn({ kind, namespace, name }: KindAndName): boolean {
  return kind === 'ServiceAccount'
    ? namespace === 'kube-system' && name !== 'default'
    : /^system:(?!serviceaccount:)/.test(name);
}

export function violationsOf<T extends { json: Json }>(
  objects: T[],
  check: (object: T) => Violation | false | undefined,
): Array<[Json, Violation]> {
  return objects.flatMap((object): Array<[Json, Violation]> => {
    const violation = check(object);
    return violation ? [[object.json, violation]] : [];
  });
}

export function someOf(names: string[]): string {
  const distinct = [...new Set(names)];
  const more = distinct.length - MAX_NAMED;
  return `${distinct.slice(0, MAX_NAMED).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}
