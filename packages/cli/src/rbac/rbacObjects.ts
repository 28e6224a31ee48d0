import {
  Json,
  KindAndName,
  RBAC_API_GROUP,
  textAt,
} from '@periscope/plugin-periscope-common';

export const RBAC_VERSION = `${RBAC_API_GROUP}/v1`;

/** The label on every generated object. Its value is the intent's name. */
export const INTENT_LABEL = 'periscope.io/rbac-intent';

/** Neither the charts' object names nor intent names contain a colon, so generated names never collide. */
export function bindingPrefix(intentName: string): string {
  return `periscope:${intentName}:`;
}

export function impersonatorName(intentName: string): string {
  return `periscope-impersonator:${intentName}`;
}

/** Checks the name as well as the label, because a user who copies an object also copies its label. */
export function isMadeFrom(intentName: string, object: Json): boolean {
  const name = textAt(object, 'metadata', 'name') ?? '';
  return (
    textAt(object, 'metadata', 'labels', INTENT_LABEL) === intentName &&
    (name === impersonatorName(intentName) ||
      name.startsWith(bindingPrefix(intentName)))
  );
}

export function collectionPath({
  kind,
  namespace,
}: Omit<KindAndName, 'name'>): string {
  const scope = namespace ? `/namespaces/${encodeURIComponent(namespace)}` : '';
  return `/apis/${RBAC_VERSION}${scope}/${kind.toLowerCase()}s`;
}

export function objectPath(object: KindAndName): string {
  return `${collectionPath(object)}/${encodeURIComponent(object.name)}`;
}
