import { ActiveGrant } from '@periscope/plugin-periscope-common';
import { Countdown } from './Countdown';

/** Follows the name of a tier, and adds nothing to one that is the user's own. */
export function GrantCountdown({
  loan,
}: {
  loan?: ActiveGrant;
}): JSX.Element | null {
  return loan ? (
    <span style={{ whiteSpace: 'nowrap' }}>
      {' (borrowed, '}
      <Countdown until={loan.expiresAt} /> left)
    </span>
  ) : null;
}
