import { Entity, stringifyEntityRef } from '@backstage/catalog-model';
import { InputError } from '@backstage/errors';
import {
  KUBERNETES_ANNOTATION,
  KUBERNETES_LABEL_SELECTOR_QUERY_ANNOTATION,
} from '@backstage/plugin-kubernetes-common';
import { isLabelValue, parseLabelSelector } from './labelSelector';
import { toError } from './toError';

/**
 * The entity annotation `backstage.io/kubernetes-id`, which selects the objects that have a label of the same name and
 * value. The official Kubernetes plugin reads it too, so existing catalogs work unchanged.
 */
export const ANNOTATION_ID = KUBERNETES_ANNOTATION;
/**
 * The entity annotation `backstage.io/kubernetes-label-selector`, which selects a service's objects with a label
 * selector. It takes precedence over `ANNOTATION_ID`.
 */
export const ANNOTATION_LABEL_SELECTOR =
  KUBERNETES_LABEL_SELECTOR_QUERY_ANNOTATION;
// The official Kubernetes plugin's common package exports no constants for the next two.
/** The entity annotation that names the namespace of a service's objects. */
export const ANNOTATION_NAMESPACE = 'backstage.io/kubernetes-namespace';
/** The entity annotation that limits a service to one cluster. */
export const ANNOTATION_CLUSTER = 'backstage.io/kubernetes-cluster';

/** Periscope's own entity annotation, which lists more namespaces of a service, separated by commas. */
export const ANNOTATION_NAMESPACES = 'periscope.io/namespaces';

const MAX_NAMESPACES = 10;

/**
 * Where a service's Kubernetes objects are, according to its catalog entity. A scope narrows what is shown, and grants
 * no access.
 */
export interface ServiceScope {
  /** The label selector that matches the service's objects. */
  labelSelector: string;
  /** The first entry of `namespaces`. */
  namespace?: string;
  /** The namespaces to search. Absent if all namespaces are searched. */
  namespaces?: string[];
  /** The cluster that the `backstage.io/kubernetes-cluster` annotation names. */
  cluster?: string;
  /** The annotated cluster, or else the clusters that the service depends on. Absent if all clusters are searched. */
  clusters?: string[];
}

/** Returns whether the entity has an annotation that selects its Kubernetes objects. */
export function isPeriscopeAvailable(entity: Entity): boolean {
  const annotations = entity.metadata.annotations ?? {};
  return Boolean(
    annotations[ANNOTATION_LABEL_SELECTOR] || annotations[ANNOTATION_ID],
  );
}

/**
 * Returns whether the text is a valid name for a Kubernetes namespace.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function isNamespaceName(name: string): boolean {
  return /^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/.test(name);
}

/**
 * Reads a service's scope from its entity's annotations. Throws an `InputError` that names the annotation if one is
 * missing or malformed.
 */
export function readServiceScope(entity: Entity): ServiceScope {
  const ref = stringifyEntityRef(entity);
  if (!isPeriscopeAvailable(entity)) {
    throw new InputError(
      `${ref} does not say which Kubernetes objects are its own. ` +
        `Add the annotation ${ANNOTATION_ID} or ${ANNOTATION_LABEL_SELECTOR} to it.`,
    );
  }
  const annotation = (name: string): string | undefined =>
    entity.metadata.annotations?.[name] || undefined;
  const invalid = (name: string, why: string): InputError =>
    new InputError(`Correct the annotation ${name} of ${ref}: ${why}.`);

  const selector = annotation(ANNOTATION_LABEL_SELECTOR);
  const id = annotation(ANNOTATION_ID) ?? '';
  if (selector) {
    try {
      parseLabelSelector(selector);
    } catch (error) {
      throw invalid(ANNOTATION_LABEL_SELECTOR, toError(error).message);
    }
  } else if (!isLabelValue(id)) {
    throw invalid(ANNOTATION_ID, `"${id}" is not a Kubernetes label value`);
  }

  const namespace = annotation(ANNOTATION_NAMESPACE);
  if (namespace && !isNamespaceName(namespace)) {
    throw invalid(
      ANNOTATION_NAMESPACE,
      `"${namespace}" is not a namespace's name`,
    );
  }
  const more =
    annotation(ANNOTATION_NAMESPACES)
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? [];
  const namespaces = [...new Set([...(namespace ? [namespace] : []), ...more])];
  if (!more.every(isNamespaceName) || namespaces.length > MAX_NAMESPACES) {
    throw invalid(
      ANNOTATION_NAMESPACES,
      `expected up to ${MAX_NAMESPACES} names of namespaces, with commas between them`,
    );
  }
  return {
    labelSelector: selector ?? `${ANNOTATION_ID}=${id}`,
    namespace: namespaces.at(0),
    namespaces: namespaces.length > 0 ? namespaces : undefined,
    cluster: annotation(ANNOTATION_CLUSTER),
  };
}
