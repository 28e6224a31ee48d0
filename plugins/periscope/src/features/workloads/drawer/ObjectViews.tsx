import { Flex, Text } from '@backstage/ui';
import { ObjectDetail } from '@periscope/plugin-periscope-common';
import { Fragment, ReactNode } from 'react';
import { ageOf } from '../../../components/ageOf';
import { LockNote } from '../../../components/LockNote';
import { ToneIcon } from '../../../components/ToneIcon';
import { Focus } from '../../../routes';
import { UsageMeters } from '../usage/UsageMeters';
import { SecretKeys } from './SecretKeys';

function Facts({
  title,
  facts,
}: {
  title?: string;
  facts: Array<[string, ReactNode]>;
}): JSX.Element | null {
  return facts.length === 0 ? null : (
    <Section title={title}>
      <dl
        style={{
          display: 'grid',
          gridTemplateColumns: 'minmax(120px, 38%) 1fr',
          gap: 'var(--bui-space-1_5) var(--bui-space-4)',
          margin: 0,
          overflowWrap: 'anywhere',
        }}
      >
        {facts.map(([term, value], index) => (
          <Fragment key={index}>
            <dt>
              <Text color="secondary">{term}</Text>
            </dt>
            <dd style={{ margin: 0 }}>
              {typeof value === 'string' ? <Text>{value}</Text> : value}
            </dd>
          </Fragment>
        ))}
      </dl>
    </Section>
  );
}

function Section({
  title,
  children,
}: {
  title?: string;
  children: ReactNode;
}): JSX.Element {
  return (
    <Flex direction="column" gap="2">
      {title && (
        <Text as="h3" weight="bold">
          {title}
        </Text>
      )}
      {children}
    </Flex>
  );
}

export function Summary({
  focus,
  detail,
}: {
  focus: Focus;
  detail: ObjectDetail;
}): JSX.Element {
  const columns = Object.entries(detail.columns).filter(
    ([name, value]) =>
      !['Name', 'Age'].includes(name) &&
      value &&
      !/^<(none|unset)>$/.test(value),
  );
  return (
    <Flex direction="column" gap="5">
      <Facts facts={[['Created', ageOf(detail.createdAt)], ...columns]} />
      {detail.usage && (
        <Facts
          title={
            detail.usage.pods > 1
              ? `Usage of requests, over ${detail.usage.pods} pods`
              : 'Usage of requests'
          }
          facts={detail.usage.containers.map(container => [
            `Container ${container.name}`,
            <UsageMeters usage={container} />,
          ])}
        />
      )}
      {detail.secretKeys && (
        <Section title="Keys">
          <SecretKeys
            focus={focus}
            keys={detail.secretKeys}
            decision={detail.actions.reveal}
          />
        </Section>
      )}
      <Facts
        title="Conditions"
        facts={detail.conditions.map(({ type, status, reason, message }) => [
          type,
          [status, message ?? reason].filter(Boolean).join(': '),
        ])}
      />
      <Facts title="Labels" facts={Object.entries(detail.labels)} />
    </Flex>
  );
}

export function Events({ events }: Pick<ObjectDetail, 'events'>): JSX.Element {
  if (!events) {
    return <LockNote>You may not list events here.</LockNote>;
  }
  return (
    <Flex direction="column" gap="3">
      {events.length === 0 && (
        <Text color="secondary">
          No events. A cluster usually keeps them for an hour.
        </Text>
      )}
      {events.map(({ type, reason, message, count, lastSeen }, index) => (
        <Flex key={index} gap="2">
          <ToneIcon tone={type === 'Warning' ? 'warning' : 'neutral'} />
          <Flex
            direction="column"
            gap="0.5"
            style={{ overflowWrap: 'anywhere' }}
          >
            <Text>{message}</Text>
            <Text color="secondary">
              {[
                type,
                reason,
                count > 1 && `${count} times`,
                lastSeen && ageOf(lastSeen),
              ]
                .filter(Boolean)
                .join(' · ')}
            </Text>
          </Flex>
        </Flex>
      ))}
    </Flex>
  );
}
