import { PeriscopePermission } from '@periscope/plugin-periscope-common';
import { ResourceAttributes } from './AccessReviews';
import { permissionsFor } from './permissionsFor';
import { planRecord } from './recording/planRecord';
import { resourcePath } from './request/describeCall';

/** The Backstage permissions that the gateway would require for a call with these attributes. */
export function permissionsForAttributes(
  attributes: ResourceAttributes,
): PeriscopePermission[] {
  const { verb, subresource } = attributes;
  const isRead = ['get', 'list', 'watch'].includes(verb);
  const path = resourcePath({ ...attributes, apiVersion: 'v1', name: 'any' });
  return permissionsFor(
    planRecord({
      // Backstage permissions do not tell one read from another, or one write from another.
      method: isRead ? 'GET' : 'POST',
      path: subresource ? `${path}/${encodeURIComponent(subresource)}` : path,
    }),
  );
}
