import { Text, TextField } from '@backstage/ui';
import { ObjectDetail } from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { ActionDialog, DialogProps } from './ActionDialog';

export type DetailDialogProps = DialogProps & { detail: ObjectDetail };

export function RestartDialog(props: DialogProps): JSX.Element {
  const { kind, namespace, name } = props.focus;
  return (
    <ActionDialog
      {...props}
      action="restart"
      input={{}}
      verb="Restart"
      doing="Restarting"
    >
      <Text as="p">
        The pods of the {kind} <strong>{name}</strong> in the namespace{' '}
        <strong>{namespace}</strong> will be replaced, as its update strategy
        says. The restart is recorded under your name.
      </Text>
    </ActionDialog>
  );
}

export function ScaleDialog({
  detail,
  ...props
}: DetailDialogProps): JSX.Element {
  const [text, setText] = useState(String(detail.replicas));
  const isValid = /^\d{1,5}$/.test(text);
  const warning = detail.autoscaler
    ? `The HorizontalPodAutoscaler ${detail.autoscaler} sets this number, and will change it back. Edit its minimum and maximum instead.`
    : detail.managedBy;
  return (
    <ActionDialog
      {...props}
      action="scale"
      input={isValid ? { replicas: Number(text) } : undefined}
      verb="Scale"
      doing="Scaling"
      warning={warning}
    >
      <TextField
        label="Replicas"
        description={`It has ${detail.replicas} now.`}
        inputMode="numeric"
        isInvalid={!isValid}
        value={text}
        onChange={typed => setText(typed.trim())}
      />
      {text === '0' && (
        <Text as="p">
          With none, it serves nothing until it is scaled up again.
        </Text>
      )}
    </ActionDialog>
  );
}

export function DeleteDialog({
  detail,
  ...props
}: DetailDialogProps): JSX.Element {
  // The one that the dialog was opened for, not a namesake that has replaced it since.
  const [{ kind, name, uid }] = useState(detail);
  const [typed, setTyped] = useState('');
  const isPod = kind === 'Pod';
  return (
    <ActionDialog
      {...props}
      action="delete"
      input={isPod || typed === name ? { uid } : undefined}
      verb="Delete"
      doing="Deleting"
      warning={isPod ? undefined : detail.managedBy}
    >
      <Text as="p">
        {isPod
          ? 'The pod is stopped, whatever its disruption budget says. If it has an owner, that makes a new one.'
          : `The ${kind} and everything that it owns will be deleted. This cannot be undone.`}
      </Text>
      {!isPod && (
        <TextField
          label={`Type ${name} to confirm`}
          value={typed}
          onChange={setTyped}
        />
      )}
    </ActionDialog>
  );
}

export function EvictDialog({
  detail,
  ...props
}: DetailDialogProps): JSX.Element {
  const [{ uid }] = useState(detail);
  return (
    <ActionDialog
      {...props}
      action="evict"
      input={{ uid }}
      verb="Evict"
      doing="Evicting"
    >
      <Text as="p">
        The pod is stopped, unless a disruption budget forbids that now. If it
        has an owner, that makes a new one.
      </Text>
    </ActionDialog>
  );
}

export function TriggerDialog(props: DialogProps): JSX.Element {
  return (
    <ActionDialog
      {...props}
      action="trigger"
      input={{}}
      verb="Run"
      doing="Running"
    >
      <Text as="p">
        A Job is made from the CronJob's template now, even if another is
        running. The schedule does not change.
      </Text>
    </ActionDialog>
  );
}

export function SuspendDialog({
  detail,
  ...props
}: DetailDialogProps): JSX.Element {
  // As it was when the dialog opened, so that a change meanwhile cannot turn the button into its opposite.
  const [suspend] = useState(!detail.isSuspended);
  const [verb, doing] = suspend
    ? ['Suspend', 'Suspending']
    : ['Resume', 'Resuming'];
  return (
    <ActionDialog
      {...props}
      action="suspend"
      input={{ suspend }}
      verb={verb}
      doing={doing}
      warning={detail.managedBy}
    >
      <Text as="p">
        {suspend
          ? 'No new Job is started until it is resumed. Running ones go on.'
          : 'It runs on its schedule again, and may make up for a missed run at once.'}
      </Text>
    </ActionDialog>
  );
}
