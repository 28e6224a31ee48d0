import { useApi } from '@backstage/frontend-plugin-api';
import { Text } from '@backstage/ui';
import {
  durationInWords,
  GrantStep,
  MAX_GRANT_REASON_LENGTH,
  TierGrant,
} from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { elevationApiRef } from '../../api/ElevationApi';
import { SendDialog } from '../../components/SendDialog';
import { TextAreaField } from '../../components/TextAreaField';
import { userOf } from '../../components/words';
import { STEP_WORDS } from './grantWords';

export interface ChosenStep {
  grant: TierGrant;
  step: GrantStep;
}

export function StepDialog(
  props: ChosenStep & { onClose(): void },
): JSX.Element {
  const { grant, step, onClose } = props;
  const api = useApi(elevationApiRef);
  const [note, setNote] = useState('');
  const { verb, title = verb, done, effect } = STEP_WORDS[step];
  const what = `${grant.tier} on ${grant.cluster}`;
  return (
    <SendDialog
      title={`${title} ${what}?`}
      verb={verb}
      done={`${done} ${what}`}
      isComplete
      send={() => api.takeStep(grant.id, step, note)}
      onClose={onClose}
    >
      <Text as="p">
        {userOf(grant.borrower)} requested this access for{' '}
        {durationInWords(grant.seconds)}, with this reason:
      </Text>
      <Text
        as="p"
        style={{
          whiteSpace: 'pre-line',
          paddingLeft: 'var(--bui-space-3)',
          borderLeft: '3px solid var(--bui-border-2)',
        }}
      >
        {grant.reason}
      </Text>
      <TextAreaField
        label="Note"
        minRows={2}
        maxLength={MAX_GRANT_REASON_LENGTH}
        value={note}
        onChange={setNote}
      />
      <Text color="secondary">{effect} This is recorded under your name.</Text>
    </SendDialog>
  );
}
