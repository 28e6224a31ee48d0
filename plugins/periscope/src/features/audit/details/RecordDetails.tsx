import { Button, Flex, Text } from '@backstage/ui';
import { AuditRecord } from '@periscope/plugin-periscope-common';
import { RiFilterLine } from '@remixicon/react';
import { ComponentType, CSSProperties, Fragment, ReactNode } from 'react';
import { CopyButton } from '../../../components/CopyButton';
import { ToneIcon } from '../../../components/ToneIcon';
import { userOf } from '../../../components/words';
import { Selection } from '../filters/selection';
import { OUTCOMES } from '../outcomes';
import { AuditLocation } from '../useAuditLocation';
import { factsOf } from './factsOf';
import { RecordChanges } from './RecordChanges';

/** The button that replays the shell recording `id`. The page supplies it, from the shell feature. */
export type ReplayButtonSlot = ComponentType<{ id: string; title: string }>;

const FACTS: CSSProperties = {
  display: 'grid',
  gridTemplateColumns: 'minmax(110px, 32%) 1fr',
  gap: 'var(--bui-space-1) var(--bui-space-4)',
  margin: 0,
};

function Section({
  title,
  children,
}: {
  title: string;
  children: ReactNode;
}): JSX.Element {
  return (
    <Flex direction="column" gap="2">
      <Text as="h3" weight="bold">
        {title}
      </Text>
      {children}
    </Flex>
  );
}

export function RecordDetails({
  record,
  location,
  ReplayButton,
}: {
  record: AuditRecord;
  location: AuditLocation;
  ReplayButton: ReplayButtonSlot;
}): JSX.Element {
  const { actor, verb, cluster, namespace, name, requestId } = record;
  const { tone, title, description } = OUTCOMES[record.outcome];
  const filterBy = (subject: string, filters: Selection): JSX.Element => (
    <Button
      variant="secondary"
      iconStart={<RiFilterLine />}
      onPress={() => location.showOnly(filters)}
    >
      {`Filter by this ${subject}`}
    </Button>
  );

  return (
    <Flex direction="column" gap="5" style={{ overflowWrap: 'anywhere' }}>
      <Flex gap="2">
        <ToneIcon tone={tone} />
        <Flex direction="column" gap="1">
          <Text weight="bold">
            {title}:{' '}
            {[verb, record.kind ?? record.resource, name]
              .filter(Boolean)
              .join(' ')}
            {record.dryRun && ' (dry run)'}
          </Text>
          {(record.reason ?? description) && (
            <Text>{record.reason ?? description}</Text>
          )}
        </Flex>
      </Flex>
      <Flex gap="2" style={{ flexWrap: 'wrap' }}>
        {filterBy('user', { actor: userOf(actor) })}
        {name &&
          filterBy('object', { cluster, namespace: namespace ?? '', name })}
        {filterBy('request', { requestId })}
        {record.grant && filterBy('grant', { grant: record.grant })}
      </Flex>
      {record.note && (
        <Section title="Reason">
          <Text>{record.note}</Text>
        </Section>
      )}
      {(record.changes ?? record.changesUnknown) && (
        <Section title="What changed">
          <RecordChanges record={record} />
        </Section>
      )}
      {record.recording && (record.ended || record.statusCode === 101) && (
        <Section title="Recording">
          <ReplayButton
            id={record.recording}
            title={`Shell of ${userOf(actor)} in ${name} on ${cluster}`}
          />
        </Section>
      )}
      <Section title="Request ID">
        <Flex align="center" justify="between" gap="2">
          <Text style={{ fontFamily: 'var(--bui-font-monospace)' }}>
            {requestId}
          </Text>
          <CopyButton text={requestId} subject="the request ID" />
        </Flex>
        {cluster && (
          <Text color="secondary">
            If the call reached {cluster}, this is its auditID in the API
            server's own audit log.
          </Text>
        )}
      </Section>
      {factsOf(record).map(group => (
        <Section key={group.title} title={group.title}>
          <dl style={FACTS}>
            {group.facts.map(([term, value]) => (
              <Fragment key={term}>
                <dt>
                  <Text color="secondary">{term}</Text>
                </dt>
                <dd style={{ margin: 0, whiteSpace: 'pre-wrap' }}>
                  <Text>{value}</Text>
                </dd>
              </Fragment>
            ))}
          </dl>
        </Section>
      ))}
      <Flex align="center" justify="between" gap="2">
        <Text color="secondary">
          This page's address opens the record for anyone who may read it.
        </Text>
        <CopyButton
          text={window.location.href}
          subject="the link to this record"
        />
      </Flex>
    </Flex>
  );
}
