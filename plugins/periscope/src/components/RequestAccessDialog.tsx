import { useApi } from '@backstage/frontend-plugin-api';
import { Radio, RadioGroup, Select, Text } from '@backstage/ui';
import {
  BorrowOffer,
  durationInWords,
  isAbove,
  MAX_GRANT_REASON_LENGTH,
  Tier,
} from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { elevationApiRef } from '../api/ElevationApi';
import { SendDialog } from './SendDialog';
import { TextAreaField } from './TextAreaField';

const USUAL_SECONDS = [15, 30, 60, 120, 240, 480, 1440].map(m => m * 60);
const FIRST_CHOICE_SECONDS = 3600;

/** As the chart binds them. */
const USES: Record<Tier, string> = {
  read: 'see workloads and logs',
  triage: 'restart, scale, delete pods, open shells',
  write: 'change workloads, apply YAML, read Secrets and Helm releases',
  maintain: 'also bind roles, and read nodes and storage',
  admin: 'do anything on the cluster',
};

export function RequestAccessDialog(props: {
  offer: BorrowOffer;
  /** The dialog preselects the lowest offered tier that is at least this one. */
  requiredTier?: Tier;
  onClose(): void;
}): JSX.Element {
  const { cluster, tiers } = props.offer;
  const { requiredTier = 'read', onClose } = props;
  const api = useApi(elevationApiRef);
  const [chosenTier, setTier] = useState<string>();
  const [chosenSeconds, setSeconds] = useState(FIRST_CHOICE_SECONDS);
  const [reason, setReason] = useState('');
  const { tier, maxSeconds } =
    tiers.find(offered => offered.tier === chosenTier) ??
    tiers.find(offered => !isAbove(requiredTier, offered.tier)) ??
    tiers[tiers.length - 1];
  const durations = [...USUAL_SECONDS.filter(s => s < maxSeconds), maxSeconds];
  const seconds = durations.findLast(s => s <= chosenSeconds) ?? durations[0];

  return (
    <SendDialog
      title={`Request access to ${cluster}`}
      verb="Send request"
      done={`You requested ${tier} on ${cluster}`}
      isComplete={reason.trim() !== ''}
      send={() => api.requestAccess({ cluster, tier, seconds, reason })}
      onClose={onClose}
    >
      <RadioGroup label="Tier" value={tier} onChange={setTier}>
        {tiers.map(offered => (
          <Radio key={offered.tier} value={offered.tier}>
            {`${offered.tier}: ${USES[offered.tier]}`}
          </Radio>
        ))}
      </RadioGroup>
      <Select
        label="For how long"
        description="Counted from the approval."
        value={String(seconds)}
        options={durations.map(s => ({
          value: String(s),
          label: durationInWords(s),
        }))}
        onChange={id => setSeconds(Number(id))}
      />
      <TextAreaField
        label="Reason"
        placeholder="What you need to do, and why"
        isRequired
        maxLength={MAX_GRANT_REASON_LENGTH}
        value={reason}
        onChange={setReason}
      />
      <Text color="secondary">
        Another user must approve the request. The request, and each change that
        you make with the tier, is recorded under your name.
      </Text>
    </SendDialog>
  );
}
