import { Select, Text } from '@backstage/ui';
import { useCallback, useState } from 'react';
import { ageOf } from '../../../components/ageOf';
import { CodeBlock } from '../../../components/CodeBlock';
import { PolledScreen } from '../../../components/PolledScreen';
import { useClients } from '../../../hooks/useClients';
import { usePolling } from '../../../hooks/usePolling';
import { Action, DetailDialogProps } from './Action';
import { ActionDialog } from './ActionDialog';

export const rollback: Action = {
  label: () => 'Roll back',
  Dialog: RollbackDialog,
};

function RollbackDialog({ detail, ...props }: DetailDialogProps): JSX.Element {
  const clients = useClients();
  const [focus] = useState(props.focus);
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) => clients.workloads.revisions(focus, signal),
      [clients, focus],
    ),
  );
  const [picked, setPicked] = useState<number>();
  const chosen = polled.value?.items.find(
    ({ revision, diff }) => diff && revision === (picked ?? revision),
  );

  return (
    <ActionDialog
      {...props}
      action="rollback"
      input={chosen && { revision: chosen.revision }}
      needsReason
      verb="Roll back"
      doing="Rolling back"
      warning={detail.managedBy}
      width={760}
    >
      <PolledScreen
        polled={polled}
        subject="revisions"
        loadingLabel="Reading the revisions…"
      >
        {({ items }) =>
          chosen ? (
            <>
              <Select
                label="To revision"
                value={String(chosen.revision)}
                onChange={id => setPicked(Number(id))}
                options={items.map(({ revision, images, createdAt, diff }) => ({
                  value: String(revision),
                  label: `${revision}${diff ? '' : ' (current)'}: ${images.join(', ')}, ${ageOf(createdAt)}`,
                  disabled: !diff,
                }))}
              />
              {chosen.changeCause && (
                <Text color="secondary">{chosen.changeCause}</Text>
              )}
              <CodeBlock
                label="Changes to the pod template"
                text={chosen.diff ?? ''}
                isDiff
                maxHeight={260}
              />
            </>
          ) : (
            <Text as="p">The cluster keeps no earlier revision of it.</Text>
          )
        }
      </PolledScreen>
    </ActionDialog>
  );
}
