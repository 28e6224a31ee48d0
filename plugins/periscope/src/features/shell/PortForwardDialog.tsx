import { configApiRef, useApi } from '@backstage/frontend-plugin-api';
import {
  Dialog,
  DialogBody,
  DialogHeader,
  Flex,
  Text,
  TextField,
} from '@backstage/ui';
import { useState } from 'react';
import { Command } from '../../components/Command';
import { useReason } from '../../components/useReason';
import { Focus } from '../../routes';
import { localPortFor, portForwardCommand } from './portForwardCommand';

function isPort(text: string): boolean {
  return /^[1-9]\d{0,4}$/.test(text) && Number(text) <= 65_535;
}

export function PortForwardDialog(props: {
  focus: Focus;
  declared: number[];
  onClose(): void;
}): JSX.Element {
  const { focus, declared } = props;
  const portalUrl = useApi(configApiRef).getString('backend.baseUrl');
  const [remote, setRemote] = useState(String(declared[0] ?? 8080));
  const [typedLocal, setLocal] = useState<string>();
  const local =
    typedLocal ?? (isPort(remote) ? String(localPortFor(Number(remote))) : '');
  const { field, reason, isMissing } = useReason(focus.cluster);
  const command = portForwardCommand(
    portalUrl,
    focus,
    { local, remote },
    reason,
  );

  return (
    <Dialog isOpen width={640} onOpenChange={props.onClose}>
      <DialogHeader>
        Port-forward to {focus.name} on {focus.cluster}
      </DialogHeader>
      <DialogBody>
        <Flex direction="column" gap="4" pb="3">
          <Text as="p">
            Run this on your own machine, with kubectl and the periscope
            command. It goes through the portal as you, and is recorded in the
            audit history.
          </Text>
          <Flex gap="3">
            <TextField
              label="Port in the cluster"
              description={`It declares ${declared.join(', ') || 'none'}.`}
              inputMode="numeric"
              isInvalid={!isPort(remote)}
              value={remote}
              onChange={typed => setRemote(typed.trim())}
              style={{ flex: 1 }}
            />
            <TextField
              label="Port on your machine"
              description="Any that is free."
              inputMode="numeric"
              isInvalid={!isPort(local)}
              value={local}
              onChange={typed => setLocal(typed.trim())}
              style={{ flex: 1 }}
            />
          </Flex>
          {field}
          {isPort(local) && isPort(remote) ? (
            !isMissing && <Command text={command} />
          ) : (
            <Text role="alert">A port is a number from 1 to 65535.</Text>
          )}
        </Flex>
      </DialogBody>
    </Dialog>
  );
}
