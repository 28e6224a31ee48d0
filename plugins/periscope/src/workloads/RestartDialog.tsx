import { stringifyEntityRef } from '@backstage/catalog-model';
import { toastApiRef, useApi } from '@backstage/frontend-plugin-api';
import { useEntity } from '@backstage/plugin-catalog-react';
import {
  Alert,
  Button,
  Dialog,
  DialogBody,
  DialogFooter,
  DialogHeader,
  Flex,
  Text,
} from '@backstage/ui';
import { WorkloadItem } from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { describeFailure, Failure } from '../api/describeFailure';
import { periscopeApiRef } from '../api/PeriscopeApi';

export function RestartDialog(props: {
  cluster: string;
  item: WorkloadItem;
  onClose(): void;
  onRestarted(): void;
}): JSX.Element {
  const { cluster, onClose, onRestarted } = props;
  const { kind, namespace, name } = props.item;
  const entityRef = stringifyEntityRef(useEntity().entity);
  const api = useApi(periscopeApiRef);
  const toasts = useApi(toastApiRef);
  const [isPending, setPending] = useState(false);
  const [failure, setFailure] = useState<Failure>();

  const restart = async (): Promise<void> => {
    setPending(true);
    setFailure(undefined);
    try {
      await api.restart(cluster, { kind, namespace, name, entityRef });
      toasts.post({
        status: 'success',
        title: `Restarting ${name} on ${cluster}`,
        timeout: 5000,
      });
      onRestarted();
      onClose();
    } catch (error) {
      setFailure(describeFailure(error));
      setPending(false);
    }
  };

  return (
    // It stays open while the call is out, since a failure would have nowhere else to show.
    <Dialog isOpen width={480} onOpenChange={() => isPending || onClose()}>
      <DialogHeader>
        Restart {name} on {cluster}?
      </DialogHeader>
      <DialogBody>
        <Flex direction="column" gap="3">
          <Text as="p">
            The pods of the {kind} <strong>{name}</strong> in the namespace{' '}
            <strong>{namespace}</strong> will be replaced, as its update
            strategy says. The restart is recorded under your name.
          </Text>
          {failure && (
            <Alert
              role="alert"
              status="danger"
              icon
              title={
                (failure.status ?? 500) < 500
                  ? 'Nothing was restarted'
                  : 'The restart was not confirmed'
              }
              description={failure.message}
            />
          )}
        </Flex>
      </DialogBody>
      <DialogFooter>
        <Button variant="secondary" isDisabled={isPending} onPress={onClose}>
          Cancel
        </Button>
        <Button variant="primary" isPending={isPending} onPress={restart}>
          Restart
        </Button>
      </DialogFooter>
    </Dialog>
  );
}
