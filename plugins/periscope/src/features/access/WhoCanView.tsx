import { Alert, Cell, ColumnConfig, Flex, Select, Text } from '@backstage/ui';
import {
  Grant,
  Holder,
  MATRIX_VERBS,
  objectTitle,
  WhoCan,
} from '@periscope/plugin-periscope-common';
import { useMemo } from 'react';
import { EmptyNote } from '../../components/EmptyNote';
import { Link } from '../../components/links';
import { PagedTable } from '../../components/PagedTable';
import { Sideways } from '../../components/Sideways';
import { Tone, ToneIcon } from '../../components/ToneIcon';
import { MemberLinks } from './MemberLinks';
import { QueryField, QueryFields } from './QueryFields';
import { RbacScreen } from './RbacScreen';
import { useAccessLocation } from './useAccessLocation';
import { countOf, describeQuestion, nameOf, someOf } from './words';

const VERBS = [...MATRIX_VERBS, 'impersonate', 'bind', 'escalate', 'approve'];

const COLUMNS: ColumnConfig<Holder & { id: string }>[] = [
  {
    id: 'subject',
    label: 'Subject',
    isRowHeader: true,
    cell: holder => <SubjectCell {...holder} />,
  },
  {
    id: 'grants',
    label: 'Granted by',
    cell: ({ grants }) => (
      <Cell>
        <Flex direction="column" gap="2">
          {grants.map(grant => (
            <GrantLine key={objectTitle(grant.binding)} grant={grant} />
          ))}
        </Flex>
      </Cell>
    ),
  },
];

export function WhoCanView({ cluster }: { cluster: string }): JSX.Element {
  const { get, change } = useAccessLocation();
  const verb = get('verb') || 'get';
  const resource = get('resource');
  return (
    <>
      <QueryFields>
        <Select
          label="Verb"
          style={{ flex: '0 1 170px' }}
          value={verb}
          options={[...new Set([...VERBS, verb])].map(value => ({
            value,
            label: value,
          }))}
          onChange={id => change({ verb: String(id) })}
        />
        <QueryField
          parameter="resource"
          label="Resource"
          placeholder="secrets, pods/exec or /metrics"
          width={340}
        />
        <QueryField
          parameter="name"
          label="Name"
          placeholder="Any"
          width={200}
        />
        <QueryField
          parameter="namespace"
          label="Namespace"
          placeholder="Across the cluster"
        />
      </QueryFields>
      {resource ? (
        <RbacScreen
          cluster={cluster}
          route="rbac/who-can"
          query={{
            verb,
            resource,
            name: get('name'),
            namespace: get('namespace'),
          }}
        >
          {answer => <Holders {...answer} />}
        </RbacScreen>
      ) : (
        <EmptyNote title="Type a resource, then Enter">
          Spell it as for kubectl. You get each user, group and ServiceAccount
          that may use the verb on it, with the binding and role that say so.
        </EmptyNote>
      )}
    </>
  );
}

function Holders({ question, warnings, items, unread }: WhoCan): JSX.Element {
  const rows = useMemo(
    () => items.map(item => ({ ...item, id: objectTitle(item.subject) })),
    [items],
  );
  return (
    <>
      {warnings.map(warning => (
        <Alert key={warning} role="note" status="info" icon title={warning} />
      ))}
      <Flex direction="column" gap="1" style={{ overflowWrap: 'anywhere' }}>
        <Text as="h3" variant="body-large" weight="bold">
          Who may {describeQuestion(question)}
        </Text>
        <Text color="secondary">
          {countOf(items.length, 'subject')}
          {unread.length > 0 && ' in the bindings that you may read'}
        </Text>
      </Flex>
      {rows.length > 0 && (
        <Sideways minWidth={640}>
          <PagedTable rows={rows} columns={COLUMNS} />
        </Sideways>
      )}
      <Text color="secondary">
        This is what RBAC grants. The group system:masters needs no binding, and
        a cloud provider's authorizer may allow others.
      </Text>
    </>
  );
}

function SubjectCell({ subject, members }: Holder): JSX.Element {
  const { hrefOf } = useAccessLocation();
  const name = nameOf(subject);
  return (
    <Cell>
      <Flex direction="column" gap="0.5" style={{ overflowWrap: 'anywhere' }}>
        <Text color="secondary">
          {subject.kind}{' '}
          <Link href={hrefOf('roles', { kind: subject.kind, subject: name })}>
            {name}
          </Link>
        </Text>
        {members && <MemberLinks members={members} />}
      </Flex>
    </Cell>
  );
}

function limitOf(grant: Grant): [Tone, string?] {
  if (grant.isUnread) {
    return ['unsure', 'Perhaps: you may not read this role'];
  }
  if (grant.resourceNames) {
    return ['warning', `Only ${someOf(grant.resourceNames)}`];
  }
  return grant.isRestartOnly
    ? ['warning', 'Only to restart or scale']
    : ['good'];
}

function GrantLine({ grant }: { grant: Grant }): JSX.Element {
  const [tone, limit] = limitOf(grant);
  return (
    <Flex gap="2">
      <ToneIcon tone={tone} />
      <Flex direction="column" gap="0.5" style={{ overflowWrap: 'anywhere' }}>
        <Text>{objectTitle(grant.role)}</Text>
        <Text color="secondary">{objectTitle(grant.binding)}</Text>
        {limit && <Text weight="bold">{limit}</Text>}
      </Flex>
    </Flex>
  );
}
