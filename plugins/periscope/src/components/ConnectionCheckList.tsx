import { Flex, Text, VisuallyHidden } from '@backstage/ui';
import {
  DIAGNOSIS_CHECKS,
  DiagnosisCheck,
} from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { useClients } from '../hooks/useClients';
import { usePolling } from '../hooks/usePolling';
import { Tone, ToneIcon } from './ToneIcon';

const POLL_INTERVAL_MS = 30_000;

const MARKS: Record<DiagnosisCheck['status'], [Tone, string]> = {
  ok: ['good', 'Yes'],
  warning: ['warning', 'Warning'],
  failed: ['bad', 'No'],
  skipped: ['neutral', 'Not checked'],
};

/** The results of a cluster's connection check, with the fix for each failure. */
export function ConnectionCheckList(props: {
  cluster: string;
  namespace?: string;
}): JSX.Element {
  const { cluster, namespace } = props;
  const clients = useClients();
  const load = useCallback(
    (signal: AbortSignal) =>
      clients.clusters.checkConnection(cluster, namespace, signal),
    [clients, cluster, namespace],
  );
  const { value, failure } = usePolling(load, POLL_INTERVAL_MS);
  if (!value) {
    return (
      <Text color="secondary">
        {failure
          ? `The connection check could not be run. ${failure.message}`
          : 'Finding the cause…'}
      </Text>
    );
  }
  return (
    <Flex direction="column" gap="2">
      <Text as="h4" weight="bold">
        Connection check
      </Text>
      <ul
        aria-label={`Connection check of ${cluster}`}
        style={{
          listStyle: 'none',
          margin: 0,
          padding: 0,
          display: 'grid',
          gap: 'var(--bui-space-2)',
        }}
      >
        {value.checks.map(({ id, status, message, fix }) => (
          <li key={id}>
            <Flex gap="2">
              <ToneIcon tone={MARKS[status][0]} />
              <Flex direction="column" gap="0.5">
                <Text
                  color={status === 'skipped' ? 'secondary' : 'primary'}
                  weight={fix ? 'bold' : 'regular'}
                >
                  {DIAGNOSIS_CHECKS[id]}
                  <VisuallyHidden>: {MARKS[status][1]}.</VisuallyHidden>
                </Text>
                {message && <Text color="secondary">{message}</Text>}
                {fix && <Text>Fix: {fix}</Text>}
              </Flex>
            </Flex>
          </li>
        ))}
      </ul>
    </Flex>
  );
}
