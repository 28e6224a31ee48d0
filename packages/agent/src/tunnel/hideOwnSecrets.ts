import { OutgoingHttpHeaders } from 'node:http';
import { IdentityDeniedError } from './IdentityRule';

/**
 * The request target to send on, such that only the `admin` tier reaches the Secrets of the agent's namespace or mints
 * a token there. RBAC cannot leave one namespace out of a cluster-wide role, and no admission policy sees a read.
 */
export function hideOwnSecrets(
  target: string,
  { 'impersonate-group': groups }: OutgoingHttpHeaders,
  namespace: string,
): string {
  if ([groups].flat().includes('periscope-tier:admin')) {
    return target;
  }
  const [, path, query = ''] = target.match(/^([^?]*)(\?.*)?$/s) ?? [];
  const [root, , ...rest] = segmentsOf(path);
  if (root !== 'api') {
    return target;
  }
  const parts = ['watch', 'proxy'].includes(rest[0]) ? rest.slice(1) : rest;
  if (parts[0] === 'secrets') {
    const parameters = new URLSearchParams(query);
    // First, so that nothing in the client's own selector can escape its comma.
    const terms = [
      `metadata.namespace!=${namespace}`,
      parameters.get('fieldSelector'),
    ];
    parameters.set('fieldSelector', terms.filter(Boolean).join());
    return `${path}?${parameters}`;
  }
  const [scope, where, resource, , subresource] = parts;
  if (
    scope === 'namespaces' &&
    where === namespace &&
    (resource === 'secrets' || subresource === 'token')
  ) {
    throw new IdentityDeniedError(
      `The namespace ${namespace} holds the key of Periscope's agent, so only the admin tier may reach its Secrets and tokens`,
    );
  }
  return target;
}

/** Splits a path as the API server will. A path that the server might read differently is denied. */
function segmentsOf(path: string): string[] {
  let segments: string[] | undefined;
  try {
    segments = decodeURIComponent(path).split('/').filter(Boolean);
  } catch {
    segments = undefined;
  }
  if (
    !segments ||
    !path.startsWith('/') ||
    path.includes('#') ||
    segments.some(one => /^\.\.?$/.test(one))
  ) {
    throw new IdentityDeniedError(
      "Periscope's agent passes on only plain paths",
    );
  }
  return segments;
}
