import { toastApiRef, useApi } from '@backstage/frontend-plugin-api';
import { Radio, RadioGroup, Select, Text, TextField } from '@backstage/ui';
import { MAX_LOCK_REASON_LENGTH } from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { SendDialog } from '../../components/SendDialog';
import { TextAreaField } from '../../components/TextAreaField';
import { useClients } from '../../hooks/useClients';
import { nameOf } from './words';

/** In hours. */
const DURATIONS = [
  { value: '0', label: 'Until it is lifted' },
  { value: '1', label: '1 hour' },
  { value: '8', label: '8 hours' },
  { value: '24', label: '1 day' },
  { value: '168', label: '7 days' },
];

/** `subject` is a user's ref, or empty. */
export function LockDialog(props: {
  subject: string;
  onClose(): void;
}): JSX.Element {
  const clients = useClients();
  const toasts = useApi(toastApiRef);
  const [kind, setKind] = useState('user');
  const [typed, setName] = useState(nameOf(props.subject));
  const [hours, setHours] = useState('0');
  const [reason, setReason] = useState('');
  const name = typed.trim();

  const send = async (): Promise<void> => {
    const { warning } = await clients.locks.add({
      subject: name.includes(':') ? name : `${kind}:${name}`,
      reason,
      seconds: Number(hours) * 3600 || undefined,
    });
    if (warning) {
      toasts.post({ status: 'warning', title: warning });
    }
  };
  return (
    <SendDialog
      title={
        props.subject
          ? `Lock ${nameOf(props.subject)}?`
          : 'Lock a user or a group'
      }
      verb="Lock"
      done={`Locked ${name}`}
      isDestructive
      isComplete={name !== '' && reason.trim() !== ''}
      send={send}
      onClose={props.onClose}
    >
      {!props.subject && (
        <>
          <RadioGroup
            label="Who"
            orientation="horizontal"
            value={kind}
            onChange={setKind}
          >
            <Radio value="user">A user</Radio>
            <Radio value="group">A group's members</Radio>
          </RadioGroup>
          <TextField
            label="Name"
            description="As in the catalog. Outside the default namespace, write namespace/name."
            isRequired
            value={typed}
            onChange={setName}
          />
        </>
      )}
      <Select
        label="For how long"
        value={hours}
        options={DURATIONS}
        onChange={id => setHours(String(id))}
      />
      <TextAreaField
        label="Reason"
        placeholder="Locked users see this reason"
        isRequired
        maxLength={MAX_LOCK_REASON_LENGTH}
        value={reason}
        onChange={setReason}
      />
      <Text color="secondary">
        Within 2 seconds, every call of theirs is denied on every cluster, and
        their shells, port-forwards, watches and log streams end. This is
        recorded under your name.
      </Text>
    </SendDialog>
  );
}
