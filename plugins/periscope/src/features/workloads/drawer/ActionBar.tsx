import { Button, Flex } from '@backstage/ui';
import { ActionName, ObjectDetail } from '@periscope/plugin-periscope-common';
import { ComponentType, Fragment, lazy, Suspense, useState } from 'react';
import { LockNote } from '../../../components/LockNote';
import { Focus } from '../../../routes';
import { AskButton } from '../../elevation/AskButton';
import { ShellControl } from '../../shell/useShellControls';
import {
  DeleteDialog,
  DetailDialogProps,
  EvictDialog,
  RestartDialog,
  ScaleDialog,
  SuspendDialog,
  TriggerDialog,
} from '../actions/confirmDialogs';
import { RollbackDialog } from '../actions/RollbackDialog';
import { explainRefusals } from './explainRefusals';

type Control = [ActionName, label: string, ComponentType<DetailDialogProps>];

const CONTROLS: Control[] = [
  ['restart', 'Restart', RestartDialog],
  ['scale', 'Scale', ScaleDialog],
  ['rollback', 'Roll back', RollbackDialog],
  ['trigger', 'Run now', TriggerDialog],
  ['suspend', 'Suspend', SuspendDialog],
  ['evict', 'Evict', EvictDialog],
  // The editor is large, and few open it.
  ['edit', 'Edit YAML', lazy(() => import('../actions/EditDialog'))],
  ['delete', 'Delete', DeleteDialog],
];

/** The others need `write`, but for deleting a pod. */
const FROM_TRIAGE = ['Restart', 'Scale', 'Evict', 'Shell', 'Port-forward'];

/** What can be done to an object. A control that the user may not use stays, disabled, and says what is missing. */
export function ActionBar(props: {
  focus: Focus;
  detail: ObjectDetail;
  shellControls: ShellControl[];
  onClosed(done?: ActionName): void;
}): JSX.Element {
  const { focus, detail, shellControls, onClosed } = props;
  const [open, setOpen] = useState<Control>();
  const offered = CONTROLS.filter(([action]) => detail.actions[action]);
  const labelOf = ([action, label]: Control): string =>
    action === 'suspend' && detail.isSuspended ? 'Resume' : label;

  const refusals = [
    ...offered.map(control => ({
      label: labelOf(control),
      permission: detail.actions[control[0]],
    })),
    ...shellControls,
  ].flatMap(({ label, permission }) =>
    permission?.allowed === false ? { label, reason: permission.reason } : [],
  );
  const OpenDialog = open?.[2];
  return (
    <Flex direction="column" gap="2">
      <Flex gap="2" style={{ flexWrap: 'wrap' }}>
        {offered.map(control => (
          <Button
            key={control[0]}
            variant="secondary"
            isDisabled={!detail.actions[control[0]]?.allowed}
            onPress={() => setOpen(control)}
          >
            {labelOf(control)}
          </Button>
        ))}
        {shellControls.map(({ label, button }) => (
          <Fragment key={label}>{button}</Fragment>
        ))}
      </Flex>
      {refusals.length > 0 && <LockNote>{explainRefusals(refusals)} </LockNote>}
      {refusals.length > 0 && (
        <AskButton
          cluster={focus.cluster}
          needs={
            refusals.some(({ label }) => FROM_TRIAGE.includes(label))
              ? 'triage'
              : 'write'
          }
        />
      )}
      {OpenDialog && (
        <Suspense>
          <OpenDialog
            focus={focus}
            detail={detail}
            onClose={isDone => {
              setOpen(undefined);
              onClosed(isDone ? open[0] : undefined);
            }}
          />
        </Suspense>
      )}
    </Flex>
  );
}
