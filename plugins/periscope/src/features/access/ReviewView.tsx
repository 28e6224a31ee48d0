import { ColumnConfig, Select, Switch, Text } from '@backstage/ui';
import {
  objectTitle,
  RbacFinding,
  RbacSeverity,
} from '@periscope/plugin-periscope-common';
import { useMemo } from 'react';
import { EmptyNote } from '../../components/EmptyNote';
import { PagedTable } from '../../components/PagedTable';
import { Sideways } from '../../components/Sideways';
import { Tone } from '../../components/ToneIcon';
import { WrappingCell } from '../../components/WrappingCell';
import { QueryField, QueryFields } from './QueryFields';
import { RbacScreen } from './RbacScreen';
import { useAccessLocation } from './useAccessLocation';
import { countOf, describePlace, nameOf } from './words';

const SEVERITIES: Record<RbacSeverity, [Tone, string]> = {
  critical: ['bad', 'Critical'],
  high: ['denied', 'High'],
  medium: ['warning', 'Medium'],
  low: ['neutral', 'Low'],
};

const COLUMNS: ColumnConfig<RbacFinding & { id: string }>[] = [
  {
    id: 'severity',
    label: 'Severity',
    width: '20%',
    cell: ({ severity, rule }) => (
      <WrappingCell
        tone={SEVERITIES[severity][0]}
        title={SEVERITIES[severity][1]}
        description={rule}
      />
    ),
  },
  {
    id: 'object',
    label: 'Object',
    width: '25%',
    isRowHeader: true,
    cell: ({ object }) => (
      <WrappingCell title={nameOf(object)} description={object.kind} />
    ),
  },
  {
    id: 'reason',
    label: 'Reason and fix',
    width: '55%',
    cell: ({ reason, fix }) => (
      <WrappingCell title={reason} description={`Fix: ${fix}`} />
    ),
  },
];

export function ReviewView({ cluster }: { cluster: string }): JSX.Element {
  const { get, change } = useAccessLocation();
  const bootstrap = get('bootstrap') === 'true' ? 'true' : '';
  const severity = Object.keys(SEVERITIES).find(id => id === get('severity'));
  const namespace = get('namespace');
  return (
    <>
      <QueryFields>
        <Select
          label="Severity"
          style={{ flex: '0 1 170px' }}
          value={severity ?? 'any'}
          options={[
            { value: 'any', label: 'Any' },
            ...Object.entries(SEVERITIES).map(([value, [, label]]) => ({
              value,
              label,
            })),
          ]}
          onChange={id => change({ severity: id === 'any' ? '' : String(id) })}
        />
        <QueryField
          parameter="search"
          label="Search"
          placeholder="An object, a rule or a word"
          width={280}
        />
        <QueryField parameter="namespace" label="Namespace" placeholder="All" />
        <Switch
          label="Include Kubernetes' own objects"
          style={{ paddingBlock: 6 }}
          isSelected={Boolean(bootstrap)}
          onChange={isOn => change({ bootstrap: isOn ? 'true' : '' })}
        />
      </QueryFields>
      {namespace && (
        <Text color="secondary">
          Only the objects in {namespace} are shown. Clear the namespace for
          ClusterRoles and their bindings too.
        </Text>
      )}
      <RbacScreen
        cluster={cluster}
        route="rbac/review"
        query={{ bootstrap, namespace }}
      >
        {({ items, unread, undiscovered }) => (
          <Findings
            key={`${severity} ${get('search')}`}
            items={items}
            isPartial={unread.length > 0 || Boolean(undiscovered)}
            namespace={namespace}
            severity={severity}
            search={get('search').toLowerCase()}
          />
        )}
      </RbacScreen>
    </>
  );
}

function Findings(props: {
  items: RbacFinding[];
  isPartial: boolean;
  namespace: string;
  severity?: string;
  search: string;
}): JSX.Element {
  const { items, isPartial, severity, search } = props;
  const rows = useMemo(
    () =>
      items
        .map((finding, index) => ({ ...finding, id: String(index) }))
        .filter(finding => !severity || finding.severity === severity)
        .filter(({ rule, object, reason }) =>
          `${rule} ${objectTitle(object)} ${reason}`
            .toLowerCase()
            .includes(search),
        ),
    [items, severity, search],
  );
  if (items.length === 0) {
    return (
      <EmptyNote title="No findings">
        No rule finds fault with {isPartial ? 'what you may read' : 'the RBAC'}{' '}
        {describePlace(props.namespace)}.
      </EmptyNote>
    );
  }
  const counts = Object.keys(SEVERITIES).flatMap(id => {
    const { length } = items.filter(finding => finding.severity === id);
    return length > 0 ? [`${length} ${id}`] : [];
  });
  return (
    <>
      <Text as="h3" variant="body-large" weight="bold">
        {countOf(items.length, 'finding')}: {counts.join(', ')}
        {rows.length < items.length && `. Your filter leaves ${rows.length}.`}
      </Text>
      {rows.length > 0 && (
        <Sideways minWidth={760}>
          <PagedTable rows={rows} columns={COLUMNS} />
        </Sideways>
      )}
    </>
  );
}
