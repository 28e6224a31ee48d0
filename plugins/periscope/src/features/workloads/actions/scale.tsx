import { Text, TextField } from '@backstage/ui';
import { useState } from 'react';
import { Action, DetailDialogProps } from './Action';
import { ActionDialog } from './ActionDialog';

export const scale: Action = {
  label: () => 'Scale',
  Dialog: ScaleDialog,
};

function ScaleDialog({ detail, ...props }: DetailDialogProps): JSX.Element {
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
          With no replicas, the workload serves no traffic until it is scaled up
          again.
        </Text>
      )}
    </ActionDialog>
  );
}
