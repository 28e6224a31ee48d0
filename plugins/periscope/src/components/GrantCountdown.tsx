import { ActiveGrant } from '@periscope/plugin-periscope-common';
import { Countdown } from './Countdown';

/** Follows the name of a tier. Renders nothing unless the tier comes from a grant. */
export function GrantCountdown({
  grant,
}: {
  grant?: ActiveGrant;
}): JSX.Element | null {
  return grant ? (
    <span style={{ whiteSpace: 'nowrap' }}>
      {' (temporary, '}
      <Countdown until={grant.expiresAt} /> left)
    </span>
  ) : null;
}
