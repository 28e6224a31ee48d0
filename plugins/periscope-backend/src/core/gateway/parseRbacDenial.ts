const RBAC_MESSAGE =
  /User "[^"]*" cannot ([a-z:-]+) resource "([a-z0-9./-]+)" in API group "[a-z0-9.-]*" (?:in the namespace "([a-z0-9-]+)"|at the cluster scope)/;

/** The missing permission, such as "patch deployments in shop", if a 403's message is RBAC's own. */
export function parseRbacDenial(message: string): string | undefined {
  const [, verb, resource, namespace] =
    message.slice(0, 2000).match(RBAC_MESSAGE) ?? [];
  return verb && describeAccess({ verb, resource, namespace });
}

export function describeAccess(attributes: {
  verb: string;
  resource: string;
  subresource?: string;
  namespace?: string;
}): string {
  const { verb, resource, subresource, namespace } = attributes;
  const where = namespace ? `in ${namespace}` : 'across the cluster';
  return `${verb} ${[resource, subresource].filter(Boolean).join('/')} ${where}`;
}
