import { Button, Flex } from '@backstage/ui';
import { ObjectDetail } from '@periscope/plugin-periscope-common';
import { Fragment, Suspense, useEffect, useState } from 'react';
import { Control } from '../../../components/Control';
import { LockNote } from '../../../components/LockNote';
import { RequestAccessButton } from '../../../components/RequestAccessButton';
import { Focus } from '../../../routes';
import { ACTIONS, BarActionName } from '../actions';
import { Action } from '../actions/Action';
import { lowestRequiredTier } from '../lowestRequiredTier';
import { explainDenials } from './explainDenials';

/** What can be done to an object. A control that the user may not use is disabled, and one note says why. */
export function ActionBar(props: {
  focus: Focus;
  detail: ObjectDetail;
  /** Shown after the actions. */
  extraControls: Control[];
  /** Opens this action's dialog, if the user may run it. If not, the bar says why. */
  action?: string;
  onActionOpened?(): void;
  onRefresh(): void;
  onCloseDrawer(): void;
}): JSX.Element {
  const { focus, detail } = props;
  const [open, setOpen] = useState<Action>();

  const { action = '', onActionOpened } = props;
  const asked =
    Object.hasOwn(ACTIONS, action) &&
    detail.actions[action as BarActionName]?.allowed
      ? ACTIONS[action as BarActionName]
      : undefined;
  useEffect(() => {
    if (asked) {
      setOpen(asked);
      onActionOpened?.();
    }
  }, [asked, onActionOpened]);

  const actionControls = (Object.keys(ACTIONS) as BarActionName[])
    .filter(name => detail.actions[name])
    .map((name): Control => {
      const label = ACTIONS[name].label(detail);
      const decision = detail.actions[name];
      return {
        id: name,
        label,
        decision,
        button: (
          <Button
            variant="secondary"
            isDisabled={!decision?.allowed}
            onPress={() => setOpen(ACTIONS[name])}
          >
            {label}
          </Button>
        ),
      };
    });
  const controls = [...actionControls, ...props.extraControls];
  const note = explainDenials(controls);
  const requiredTier = lowestRequiredTier(
    controls.map(({ decision }) => decision),
  );

  const onDialogClose = (isDone?: boolean): void => {
    setOpen(undefined);
    if (isDone && open?.closesDrawer) {
      props.onCloseDrawer();
    } else {
      props.onRefresh();
    }
  };
  return (
    <Flex direction="column" gap="2">
      <Flex gap="2" style={{ flexWrap: 'wrap' }}>
        {controls.map(({ id, button }) => (
          <Fragment key={id}>{button}</Fragment>
        ))}
      </Flex>
      {note && <LockNote>{note}</LockNote>}
      {requiredTier && (
        <RequestAccessButton
          cluster={focus.cluster}
          requiredTier={requiredTier}
        />
      )}
      {open && (
        <Suspense>
          <open.Dialog focus={focus} detail={detail} onClose={onDialogClose} />
        </Suspense>
      )}
    </Flex>
  );
}
