import { Text } from '@backstage/ui';
import { Lock, ShellSession } from '@periscope/plugin-periscope-common';
import { SendDialog } from '../../components/SendDialog';
import { userOf } from '../../components/words';
import { useClients } from '../../hooks/useClients';
import { nameOf, SESSION_TYPES } from './words';

export function EndSessionDialog(props: {
  session: ShellSession;
  onClose(): void;
}): JSX.Element {
  const clients = useClients();
  const { id, verb, actor, pod, cluster } = props.session;
  const type = SESSION_TYPES[verb].toLowerCase();
  return (
    <SendDialog
      title={`End this ${type}?`}
      verb="End"
      done={`Ended the ${type} of ${userOf(actor)}`}
      isDestructive
      isComplete
      send={() => clients.shells.endSession(id)}
      onClose={props.onClose}
    >
      <Text as="p">
        {userOf(actor)} has it open in {pod}, on {cluster}. They are told who
        ended it, and can open another.
      </Text>
      <Text color="secondary">
        A command that is running may go on in the container. This is recorded
        under your name.
      </Text>
    </SendDialog>
  );
}

export function UnlockDialog(props: {
  lock: Lock;
  onClose(): void;
}): JSX.Element {
  const clients = useClients();
  const { id, subject, lockedBy, reason } = props.lock;
  return (
    <SendDialog
      title={`Unlock ${nameOf(subject)}?`}
      verb="Unlock"
      done={`Unlocked ${nameOf(subject)}`}
      isComplete
      send={() => clients.locks.remove(id)}
      onClose={props.onClose}
    >
      <Text as="p">
        {userOf(lockedBy)} set this lock, with the reason: {reason}
      </Text>
      <Text color="secondary">
        Their access is restored immediately, unless another lock applies to
        them. This is recorded under your name.
      </Text>
    </SendDialog>
  );
}
