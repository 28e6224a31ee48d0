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
import { AgentStatus, AgentToken } from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { ActionFailure } from '../../components/ActionFailure';
import { Command } from '../../components/Command';
import { Tone, ToneIcon } from '../../components/ToneIcon';
import { useClients } from '../../hooks/useClients';
import { useRequest } from '../../hooks/useRequest';

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });

function progressOf(
  { expiresAt }: AgentToken,
  { state, key }: AgentStatus,
  keyBefore: string | undefined,
): [Tone, string] {
  if (state === 'connected' && key?.fingerprint !== keyBefore) {
    return [
      'good',
      `The agent has enrolled, with the key ${key?.fingerprint}.`,
    ];
  }
  return Date.now() < Date.parse(expiresAt)
    ? [
        'waiting',
        `Waiting for the agent. The token expires at ${CLOCK.format(new Date(expiresAt))}.`,
      ]
    : ['bad', 'The token has expired. Close this, and mint another.'];
}

export function EnrolDialog(props: {
  cluster: string;
  status: AgentStatus;
  onClose(): void;
}): JSX.Element {
  const { cluster, status, onClose } = props;
  const clients = useClients();
  const { isPending, failure, send } = useRequest();
  const [keyBefore] = useState(status.key?.fingerprint);
  const [wasEnrolled] = useState(Boolean(status.version));
  const [token, setToken] = useState<AgentToken>();
  const [tone, progress] = token ? progressOf(token, status, keyBefore) : [];

  return (
    // A stray click must not lose a token that cannot be shown again.
    <Dialog
      isOpen
      isDismissable={!token}
      width={720}
      onOpenChange={() => isPending || onClose()}
    >
      <DialogHeader>Enrol an agent for {cluster}</DialogHeader>
      <DialogBody>
        {token && tone ? (
          <Flex direction="column" gap="3">
            <Text as="p">
              Run this with Helm pointed at {cluster}. The token in it is shown
              only now. The cluster needs the periscope-rbac chart too, as any
              other does.
            </Text>
            <Text as="p">
              {wasEnrolled
                ? 'It keeps the mode, tiers and groups of the installed agent. A new installation allows only read in tier mode, unless you set them.'
                : 'Take out any tier or group that the portal should never have there. Bind the tiers above read in listed namespaces only, or they can take the agent’s own account.'}
            </Text>
            <Command text={token.command} />
            <Flex role="status" gap="2">
              <ToneIcon tone={tone} />
              <Text>{progress}</Text>
            </Flex>
          </Flex>
        ) : (
          <Flex direction="column" gap="3">
            <Text as="p">
              You get a token, and the Helm command that installs the agent with
              it. The token works once, for {cluster} only, and for 15 minutes.
              The agent that uses it receives every user's calls to {cluster}.
            </Text>
            {keyBefore && (
              <Alert
                status="warning"
                icon
                title="An agent is enrolled already"
                description={`Its key, ${keyBefore}, stops working when the new token is used.`}
              />
            )}
            <ActionFailure failure={failure} />
          </Flex>
        )}
      </DialogBody>
      <DialogFooter>
        <Button variant="secondary" isDisabled={isPending} onPress={onClose}>
          {token ? 'Close' : 'Cancel'}
        </Button>
        {!token && (
          <Button
            variant="primary"
            loading={isPending}
            onPress={() =>
              send(() => clients.agents.mintToken(cluster)).then(setToken)
            }
          >
            Mint a token
          </Button>
        )}
      </DialogFooter>
    </Dialog>
  );
}
