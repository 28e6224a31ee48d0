import { GrantState, GrantStep } from '@periscope/plugin-periscope-common';
import { Tone } from '../../components/ToneIcon';

const ENDS =
  'It ends within a minute, and so do shells that were opened with it.';

export const STEP_WORDS: Record<
  GrantStep,
  { verb: string; done: string; effect: string }
> = {
  approve: { verb: 'Approve', done: 'Approved', effect: 'It begins at once.' },
  refuse: { verb: 'Refuse', done: 'Refused', effect: 'They may ask again.' },
  withdraw: {
    verb: 'Withdraw',
    done: 'Withdrew',
    effect: 'You may ask again.',
  },
  return: { verb: 'Give back', done: 'Gave back', effect: ENDS },
  revoke: { verb: 'Revoke', done: 'Revoked', effect: ENDS },
};

export const STATE_WORDS: Record<GrantState, { title: string; tone: Tone }> = {
  pending: { title: 'Waiting', tone: 'waiting' },
  active: { title: 'Active', tone: 'good' },
  refused: { title: 'Refused', tone: 'refused' },
  revoked: { title: 'Revoked', tone: 'refused' },
  withdrawn: { title: 'Withdrawn', tone: 'neutral' },
  lapsed: { title: 'Lapsed', tone: 'neutral' },
  returned: { title: 'Given back', tone: 'neutral' },
  expired: { title: 'Expired', tone: 'neutral' },
  voided: { title: 'Void', tone: 'neutral' },
};
