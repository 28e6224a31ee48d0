import { Alert, Button, Card, CardBody, Flex, Text } from '@backstage/ui';
import {
  AuditStatus,
  AuditVerification,
} from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { describeFailure } from '../../../api/describeFailure';
import { ToneIcon } from '../../../components/ToneIcon';
import { counted, FULL_TIME } from '../../../components/words';
import { useClients } from '../../../hooks/useClients';
import { HeadDialog } from './HeadDialog';

type Verification = NonNullable<AuditStatus['lastVerification']>;

function termsOf({ keyed, retentionDays }: AuditStatus): string {
  const key = keyed
    ? 'The chain is keyed.'
    : 'The chain has no key, so anyone who can write to the database could recompute it.';
  const kept =
    retentionDays === null
      ? 'for ever'
      : `for ${counted(retentionDays, 'day')}`;
  return `${key} Records are kept ${kept}.`;
}

function findingOf(last?: Verification): string {
  if (!last) {
    return 'The history has not been verified yet';
  }
  const time = FULL_TIME.format(new Date(last.time));
  if (!last.intact) {
    return `Verification failed on ${time}`;
  }
  const checked =
    last.checked === undefined ? '' : ` (${counted(last.checked, 'record')})`;
  return `Verified intact on ${time}${checked}`;
}

function BrokenChain({
  last: { firstBroken },
}: {
  last: Verification;
}): JSX.Element {
  return (
    <Alert
      role="alert"
      status="danger"
      icon
      style={{ overflowWrap: 'anywhere' }}
      title={`The audit history's chain is broken${firstBroken ? ` at entry ${firstBroken.seq}` : ''}`}
      description={
        firstBroken
          ? `${firstBroken.message}${firstBroken.id ? ` Record ID: ${firstBroken.id}.` : ''} Keep a copy of the database and of the backend's logs before anything is repaired.`
          : 'Records may have been changed or removed. Tell an audit admin, who can see where.'
      }
    />
  );
}

/** Whether the history can be trusted, and the audit admins' way to find out. */
export function ChainStatus({
  status,
  onVerified,
}: {
  status: AuditStatus;
  onVerified(): void;
}): JSX.Element {
  const clients = useClients();
  const [run, setRun] = useState<{ isRunning?: boolean; error?: string }>({});
  const [answer, setAnswer] = useState<AuditVerification>();
  const [asksForHead, setAsksForHead] = useState(false);
  const stored = status.lastVerification;
  const last =
    answer && (!stored || answer.time >= stored.time) ? answer : stored;

  const verify = async (): Promise<void> => {
    setRun({ isRunning: true });
    try {
      setAnswer(await clients.audit.verify());
      setRun({});
      onVerified();
    } catch (error) {
      setRun({ error: describeFailure(error).message });
    }
  };

  return (
    <Flex direction="column" gap="4" role="region" aria-label="Verification">
      {last && !last.intact && <BrokenChain last={last} />}
      {run.error && (
        <Alert
          role="alert"
          status="danger"
          icon
          title="The verification returned no result"
          description={`${run.error} If the verification had started, it continues. Click Refresh later to see the result.`}
        />
      )}
      <Card>
        <CardBody>
          <Flex align="center" gap="3" style={{ flexWrap: 'wrap' }}>
            <Flex gap="2" style={{ flex: '1 1 320px' }}>
              <ToneIcon
                tone={last ? (last.intact && 'good') || 'bad' : 'neutral'}
              />
              <Flex direction="column" gap="0.5">
                <Text weight="bold" role="status">
                  {run.isRunning
                    ? 'Verifying. A long history can take a minute…'
                    : findingOf(last)}
                </Text>
                <Text color="secondary">{termsOf(status)}</Text>
              </Flex>
            </Flex>
            {status.mayVerify && (
              <Flex gap="2">
                <Button
                  variant="tertiary"
                  isDisabled={run.isRunning}
                  onPress={() => setAsksForHead(true)}
                >
                  Check a logged head
                </Button>
                <Button
                  variant="secondary"
                  loading={run.isRunning}
                  onPress={verify}
                >
                  Verify now
                </Button>
              </Flex>
            )}
          </Flex>
        </CardBody>
      </Card>
      {asksForHead && (
        <HeadDialog
          onClose={() => {
            setAsksForHead(false);
            onVerified();
          }}
        />
      )}
    </Flex>
  );
}
