import { useApi } from '@backstage/frontend-plugin-api';
import {
  Button,
  Dialog,
  DialogBody,
  DialogFooter,
  DialogHeader,
  Flex,
  Text,
  TextField,
} from '@backstage/ui';
import { useState } from 'react';
import { periscopeApiRef } from '../../api/PeriscopeApi';
import { useRequest } from '../../api/useRequest';
import { ActionFailure } from '../../components/ActionFailure';

export function RevokeDialog(props: {
  cluster: string;
  onClose(): void;
}): JSX.Element {
  const { cluster, onClose } = props;
  const api = useApi(periscopeApiRef);
  const { isPending, failure, send } = useRequest();
  const [typed, setTyped] = useState('');
  const revoke = async (): Promise<void> => {
    if (await send(() => api.agents.revoke(cluster))) {
      onClose();
    }
  };
  return (
    <Dialog isOpen width={520} onOpenChange={() => isPending || onClose()}>
      <DialogHeader>Revoke the agent of {cluster}?</DialogHeader>
      <DialogBody>
        <Flex direction="column" gap="3">
          <Text as="p">
            Its key and any unused token stop working, and its tunnels are cut,
            with every open shell. Nobody can reach {cluster} through Periscope
            until somebody with access of their own to it installs a new token.
          </Text>
          <TextField
            label={`Type ${cluster} to confirm`}
            value={typed}
            onChange={setTyped}
          />
          <ActionFailure failure={failure} />
        </Flex>
      </DialogBody>
      <DialogFooter>
        <Button variant="secondary" isDisabled={isPending} onPress={onClose}>
          Cancel
        </Button>
        <Button
          variant="primary"
          destructive
          isDisabled={typed.trim() !== cluster}
          isPending={isPending}
          onPress={revoke}
        >
          Revoke
        </Button>
      </DialogFooter>
    </Dialog>
  );
}
