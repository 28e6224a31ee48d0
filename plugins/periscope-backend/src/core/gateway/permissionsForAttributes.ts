import { PeriscopePermission } from '@periscope/plugin-periscope-common';
import { ResourceAttributes } from './AccessReviews';
import { permissionsFor } from './permissionsFor';
import { planRecord } from './recording/planRecord';
import { resourcePath } from './request/describeCall';

/** The Backstage permissions that the gateway would ask for, if a call used this right. */
export function permissionsForAttributes(
  attributes: ResourceAttributes,
): PeriscopePermission[] {
  const { verb, subresource } = attributes;
  const isRead = ['get', 'list', 'watch'].includes(verb);
  const path = resourcePath({ ...attributes, apiVersion: 'v1', name: 'any' });
  return permissionsFor(
    planRecord({
      // No permission tells one read from another, or one write from another.
      method: isRead ? 'GET' : 'POST',
      path: subresource ? `${path}/${encodeURIComponent(subresource)}` : path,
    }),
  );
}
