import { GrantState, GrantStep } from '@periscope/plugin-periscope-common';
import { Tone } from '../../components/ToneIcon';

const ENDS =
  'The grant ends within a minute, and so do shells that were opened with it.';

export const STEP_WORDS: Record<
  GrantStep,
  {
    verb: string;
    /** Comes before the grant in the dialog's title, if `verb` does not read well there. */
    title?: string;
    done: string;
    effect: string;
  }
> = {
  approve: {
    verb: 'Approve',
    done: 'Approved',
    effect: 'The grant begins immediately.',
  },
  refuse: {
    verb: 'Deny',
    done: 'Denied',
    effect: 'The user may send another request.',
  },
  withdraw: {
    verb: 'Withdraw',
    done: 'Withdrew',
    effect: 'You may send another request.',
  },
  return: { verb: 'End access', title: 'End', done: 'Ended', effect: ENDS },
  revoke: { verb: 'Revoke', done: 'Revoked', effect: ENDS },
};

export const STATE_WORDS: Record<GrantState, { title: string; tone: Tone }> = {
  pending: { title: 'Waiting', tone: 'waiting' },
  active: { title: 'Active', tone: 'good' },
  refused: { title: 'Denied', tone: 'denied' },
  revoked: { title: 'Revoked', tone: 'denied' },
  withdrawn: { title: 'Withdrawn', tone: 'neutral' },
  lapsed: { title: 'Lapsed', tone: 'neutral' },
  returned: { title: 'Ended', tone: 'neutral' },
  expired: { title: 'Expired', tone: 'neutral' },
  voided: { title: 'Void', tone: 'neutral' },
};
