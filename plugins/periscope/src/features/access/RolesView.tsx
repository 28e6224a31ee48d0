import {
  Accordion,
  AccordionPanel,
  AccordionTrigger,
  ColumnConfig,
  Flex,
  Select,
  Text,
} from '@backstage/ui';
import {
  HeldRole,
  objectTitle,
  RoleRule,
  SUBJECT_KINDS,
  SubjectRoles,
} from '@periscope/plugin-periscope-common';
import { useMemo, useState } from 'react';
import { EmptyNote } from '../../components/EmptyNote';
import { PagedTable } from '../../components/PagedTable';
import { Sideways } from '../../components/Sideways';
import { WrappingCell } from '../../components/WrappingCell';
import { MemberLinks } from './MemberLinks';
import { QueryField, QueryFields } from './QueryFields';
import { RbacScreen } from './RbacScreen';
import { useAccessLocation } from './useAccessLocation';
import { countOf, someOf } from './words';

const EXAMPLES = {
  Group: 'periscope-tier:write',
  User: 'user:default/name',
  ServiceAccount: 'namespace/name',
};

const NO_RULES = {
  found: 'This role has no rules.',
  missing: 'This role does not exist, so its bindings grant nothing.',
  unread: 'You may not read this role.',
};

const COLUMNS: ColumnConfig<RoleRule & { id: string }>[] = [
  {
    id: 'resources',
    label: 'Resources',
    isRowHeader: true,
    cell: ({ resources, nonResourceURLs, resourceNames }) => (
      <WrappingCell
        title={[...resources, ...nonResourceURLs].join(', ')}
        description={
          resourceNames.length > 0
            ? `Only ${resourceNames.join(', ')}`
            : undefined
        }
      />
    ),
  },
  {
    id: 'groups',
    label: 'API groups',
    cell: ({ apiGroups }) => (
      <WrappingCell
        title={apiGroups.map(group => group || 'core').join(', ') || '–'}
      />
    ),
  },
  {
    id: 'verbs',
    label: 'Verbs',
    cell: ({ verbs }) => <WrappingCell title={verbs.join(', ')} />,
  },
];

export function RolesView({ cluster }: { cluster: string }): JSX.Element {
  const { get, change } = useAccessLocation();
  const kind = SUBJECT_KINDS.find(known => known === get('kind')) ?? 'Group';
  const name = get('subject');
  return (
    <>
      <QueryFields>
        <Select
          label="Kind"
          style={{ flex: '0 1 170px' }}
          value={kind}
          options={SUBJECT_KINDS.map(value => ({ value, label: value }))}
          onChange={id => change({ kind: String(id), subject: '' })}
        />
        <QueryField
          parameter="subject"
          label="Subject"
          placeholder={EXAMPLES[kind]}
          width={380}
        />
        <QueryField parameter="namespace" label="Namespace" placeholder="All" />
      </QueryFields>
      {name ? (
        <RbacScreen
          cluster={cluster}
          route="rbac/roles"
          query={{ kind, name, namespace: get('namespace') }}
        >
          {answer => <Roles {...answer} />}
        </RbacScreen>
      ) : (
        <EmptyNote title="Type a subject, then Enter">
          Spell it as the cluster knows it. You get each role that is bound to
          it, with its rules.
        </EmptyNote>
      )}
    </>
  );
}

function Roles({ subject, members, items, unread }: SubjectRoles): JSX.Element {
  return (
    <>
      <Flex direction="column" gap="1" style={{ overflowWrap: 'anywhere' }}>
        <Text as="h3" variant="body-large" weight="bold">
          {objectTitle(subject)} has {countOf(items.length, 'role')}
          {unread.length > 0 && ' in the bindings that you may read'}
        </Text>
        {members && <MemberLinks members={members} />}
        {subject.kind === 'User' && (
          <Text color="secondary">
            A user also has the roles of their groups, such as a tier's. The
            cluster keeps no list of those, so look up each group by itself.
          </Text>
        )}
      </Flex>
      {items.map(held => (
        <Role key={objectTitle(held.role)} {...held} />
      ))}
    </>
  );
}

function Role({ role, state, rules, bindings }: HeldRole): JSX.Element {
  const [isExpanded, setExpanded] = useState(false);
  const rows = useMemo(
    () => rules.map((rule, index) => ({ ...rule, id: String(index) })),
    [rules],
  );
  const boundBy = bindings.map(
    binding =>
      `${objectTitle(binding)}${binding.through ? ` (through ${binding.through})` : ''}`,
  );
  return (
    <Accordion isExpanded={isExpanded} onExpandedChange={setExpanded}>
      <AccordionTrigger
        title={`${objectTitle(role)}${state === 'missing' ? ' (missing)' : ''}`}
        subtitle={someOf(boundBy)}
        style={{ overflowWrap: 'anywhere' }}
      />
      <AccordionPanel>
        {rows.length === 0 && <Text>{NO_RULES[state]}</Text>}
        {rows.length > 0 && isExpanded && (
          <Sideways minWidth={640}>
            <PagedTable rows={rows} columns={COLUMNS} />
          </Sideways>
        )}
      </AccordionPanel>
    </Accordion>
  );
}
