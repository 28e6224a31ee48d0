import {
  Alert,
  Button,
  Dialog,
  DialogBody,
  DialogFooter,
  DialogHeader,
  Flex,
  Text,
  TextField,
} from '@backstage/ui';
import { AuditVerification } from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { describeFailure } from '../../../api/describeFailure';
import { counted } from '../../../components/words';
import { useClients } from '../../../hooks/useClients';

const MAX_HEAD_LENGTH = 200;

/** A chain whose tail was cut off still verifies. Only a head that was kept elsewhere shows the loss. */
export function HeadDialog({ onClose }: { onClose(): void }): JSX.Element {
  const clients = useClients();
  const [head, setHead] = useState('');
  const [{ isRunning, answer, error }, setRun] = useState<{
    isRunning?: boolean;
    answer?: AuditVerification;
    error?: string;
  }>({});

  const check = async (): Promise<void> => {
    if (isRunning || !head.trim()) {
      return;
    }
    setRun({ isRunning: true });
    try {
      setRun({ answer: await clients.audit.verify(head.trim()) });
    } catch (cause) {
      setRun({ error: describeFailure(cause).message });
    }
  };

  return (
    <Dialog isOpen width={640} onOpenChange={onClose}>
      <DialogHeader>Check a logged head</DialogHeader>
      <DialogBody>
        <Flex direction="column" gap="3" style={{ overflowWrap: 'anywhere' }}>
          <Text as="p">
            The backend logs the chain's last entry, its head, at intervals. If
            a head from the logs is still in the chain, no record before it has
            been cut off.
          </Text>
          <TextField
            label="Head"
            placeholder="entry:hash"
            maxLength={MAX_HEAD_LENGTH}
            isReadOnly={isRunning}
            value={head}
            onChange={text => {
              setHead(text);
              setRun({});
            }}
            onKeyDown={event =>
              event.key === 'Enter' ? check() : event.continuePropagation()
            }
          />
          {error && (
            <Alert
              role="alert"
              status="danger"
              icon
              title="The head could not be checked"
              description={error}
            />
          )}
          {answer?.intact && (
            <Alert
              role="status"
              status="success"
              icon
              title="The chain is intact, and holds this head"
              description={`${counted(answer.checked, 'record')} checked. The head is now ${answer.head}.`}
            />
          )}
          {answer?.firstBroken && (
            <Alert
              role="alert"
              status="danger"
              icon
              title={`The check failed at entry ${answer.firstBroken.seq}`}
              description={answer.firstBroken.message}
            />
          )}
        </Flex>
      </DialogBody>
      <DialogFooter>
        <Button variant="secondary" onPress={onClose}>
          Done
        </Button>
        <Button isDisabled={!head.trim()} loading={isRunning} onPress={check}>
          Check
        </Button>
      </DialogFooter>
    </Dialog>
  );
}
