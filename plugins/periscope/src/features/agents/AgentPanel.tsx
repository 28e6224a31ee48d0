import { Button, Flex, Text } from '@backstage/ui';
import {
  AgentStatus,
  ClusterSummary,
} from '@periscope/plugin-periscope-common';
import { useCallback, useEffect, useRef, useState } from 'react';
import { ageOf } from '../../components/ageOf';
import { READABLE } from '../../components/readable';
import { Tone, ToneIcon } from '../../components/ToneIcon';
import { useClients } from '../../hooks/useClients';
import { usePolling } from '../../hooks/usePolling';
import { EnrolDialog } from './EnrolDialog';
import { RevokeDialog } from './RevokeDialog';

const POLL_INTERVAL_MS = 10_000;
const POLL_WHILE_ENROLLING_MS = 2000;

const STATES: Record<AgentStatus['state'], [Tone, string]> = {
  connected: ['good', 'Agent connected'],
  disconnected: ['bad', 'Agent disconnected'],
  unenrolled: ['neutral', 'No agent is enrolled yet'],
  revoked: ['denied', 'Agent revoked'],
};

function factsOf(status: AgentStatus): string {
  const { agents, version, lastContact, tokenExpiresAt } = status;
  return [
    version && `Version ${version}`,
    agents > 1 && `${agents} replicas`,
    lastContact && `Last contact ${ageOf(lastContact)}`,
    tokenExpiresAt && 'An unused token exists',
  ]
    .filter(Boolean)
    .join(' · ');
}

/** On the card of a cluster that is behind an agent: how that is, and for an admin, enrolling and revoking it. */
export function AgentPanel(props: {
  cluster: ClusterSummary;
  onStateChange(): void;
}): JSX.Element | null {
  const { cluster, onStateChange } = props;
  const { name } = cluster;
  const clients = useClients();
  const [dialog, setDialog] = useState<'enrol' | 'revoke'>();
  const { value, failure, refresh } = usePolling(
    useCallback(
      (signal: AbortSignal) => clients.agents.status(name, signal),
      [clients, name],
    ),
    dialog === 'enrol' ? POLL_WHILE_ENROLLING_MS : POLL_INTERVAL_MS,
  );

  // The rest of the card is polled less often, and must not contradict this.
  const state = value?.state;
  const lastState = useRef(state);
  useEffect(() => {
    if (lastState.current && lastState.current !== state) {
      onStateChange();
    }
    lastState.current = state;
  }, [state, onStateChange]);

  if (!value) {
    return failure && failure.status !== 403 ? (
      <Text>The agent's state is not known. {failure.message}</Text>
    ) : null;
  }
  const [tone, words] = STATES[value.state];
  const close = (): void => {
    setDialog(undefined);
    refresh();
  };
  return (
    <Flex
      role="group"
      aria-label={`Agent of ${name}`}
      justify="between"
      align="start"
      gap="3"
      style={{ ...READABLE, flexWrap: 'wrap' }}
    >
      <Flex gap="2">
        <ToneIcon tone={tone} />
        <Flex direction="column" gap="0.5">
          <Text>{words}</Text>
          <Text variant="body-small" color="secondary">
            {factsOf(value)}
          </Text>
        </Flex>
      </Flex>
      {value.mayManage && (
        <Flex gap="2">
          <Button
            variant={value.key ? 'secondary' : 'primary'}
            onPress={() => setDialog('enrol')}
          >
            {value.key ? 'Enrol again' : 'Enrol an agent'}
          </Button>
          {(value.key || value.tokenExpiresAt) && (
            <Button variant="secondary" onPress={() => setDialog('revoke')}>
              Revoke
            </Button>
          )}
        </Flex>
      )}
      {dialog === 'enrol' && (
        <EnrolDialog cluster={name} status={value} onClose={close} />
      )}
      {dialog === 'revoke' && <RevokeDialog cluster={name} onClose={close} />}
    </Flex>
  );
}
