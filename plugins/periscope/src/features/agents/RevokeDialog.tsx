import { Text, TextField } from '@backstage/ui';
import { useState } from 'react';
import { SendDialog } from '../../components/SendDialog';
import { useClients } from '../../hooks/useClients';

export function RevokeDialog(props: {
  cluster: string;
  onClose(): void;
}): JSX.Element {
  const { cluster, onClose } = props;
  const clients = useClients();
  const [typed, setTyped] = useState('');
  return (
    <SendDialog
      title={`Revoke the agent of ${cluster}?`}
      verb="Revoke"
      done={`The agent of ${cluster} is revoked`}
      isDestructive
      isComplete={typed.trim() === cluster}
      send={() => clients.agents.revoke(cluster)}
      onClose={onClose}
    >
      <Text as="p">
        Its key and any unused token stop working, and its tunnels are cut, with
        every open shell. Periscope cannot reach {cluster} until an
        administrator with direct access to the cluster installs a new token.
      </Text>
      <TextField
        label={`Type ${cluster} to confirm`}
        value={typed}
        onChange={setTyped}
      />
    </SendDialog>
  );
}
