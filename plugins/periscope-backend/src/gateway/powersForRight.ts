import { Power } from '@periscope/plugin-periscope-common';
import { Right } from './AccessReviews';
import { powersFor } from './powersFor';
import { planRecord } from './recording/planRecord';
import { resourcePath } from './request/describeCall';

/** The Backstage permissions that the gateway would ask for, if a call used this right. */
export function powersForRight(right: Right): Power[] {
  const { verb, subresource } = right;
  const isRead = ['get', 'list', 'watch'].includes(verb);
  const path = resourcePath({ ...right, apiVersion: 'v1', name: 'any' });
  return powersFor(
    planRecord({
      // No permission tells one read from another, or one write from another.
      method: isRead ? 'GET' : 'POST',
      path: subresource ? `${path}/${encodeURIComponent(subresource)}` : path,
    }),
  );
}
