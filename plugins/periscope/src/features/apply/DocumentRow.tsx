import { Button, Checkbox, Flex, Text } from '@backstage/ui';
import {
  RiAlertLine,
  RiArrowDownSLine,
  RiArrowRightSLine,
} from '@remixicon/react';
import { useState } from 'react';
import { Badge } from '../../components/Badge';
import { CodeBlock } from '../../components/CodeBlock';
import { Tone, ToneIcon } from '../../components/ToneIcon';
import { Row, RowState } from './rows';

const MARKS: Record<RowState, [Tone, string]> = {
  parsed: ['neutral', 'Valid'],
  allowed: ['good', 'Allowed'],
  ready: ['good', 'Ready'],
  deferred: ['waiting', 'Deferred'],
  applying: ['waiting', 'Applying'],
  applied: ['good', 'Applied'],
  denied: ['denied', 'Denied'],
  conflict: ['denied', 'Conflict'],
  invalid: ['bad', 'Invalid'],
  failed: ['bad', 'Failed'],
  'not-attempted': ['neutral', 'Not attempted'],
  unknown: ['unsure', 'Unknown'],
};

const VIEWS = [
  ['diff', 'Diff'],
  ['object', 'Full object'],
] as const;

export function DocumentRow(props: {
  row: Row;
  /** The service's own, if it names one. */
  serviceNamespace?: string;
  isForced: boolean;
  isLocked: boolean;
  onForce(isForced: boolean): void;
}): JSX.Element {
  const { row, serviceNamespace, isForced } = props;
  const [tone, label] = MARKS[row.state];
  // A change to something that exists is what needs reading, so its diff starts open.
  const [chosen, setChosen] = useState<'diff' | 'object' | null>();
  const open =
    chosen === undefined && row.operation === 'update' ? 'diff' : chosen;
  const shown = open && row[open];

  const title =
    row.kind || row.name
      ? `${row.kind ?? 'No kind'} ${row.name ?? ''}`
      : `Document at line ${row.line}`;
  const where = row.namespace
    ? `ns:${row.namespace}`
    : row.namespaced === false && 'cluster-scoped';
  const isOutside =
    row.namespaced && serviceNamespace && row.namespace !== serviceNamespace;
  const warnings = [
    ...(isOutside
      ? [`This is outside the service's namespace, ${serviceNamespace}.`]
      : []),
    ...row.warnings,
  ];

  return (
    <li
      aria-label={title}
      style={{
        padding: 'var(--bui-space-3) 0',
        borderTop: '1px solid var(--bui-border-1)',
        overflowWrap: 'anywhere',
      }}
    >
      <Flex gap="2">
        <ToneIcon tone={tone} />
        <Flex direction="column" gap="1.5" style={{ flex: 1, minWidth: 0 }}>
          <Flex justify="between" align="start" gap="3">
            <Flex direction="column" gap="0.5">
              <Text weight="bold">{title}</Text>
              <Text color="secondary">
                {[row.apiVersion, row.kind && where]
                  .filter(Boolean)
                  .join(' · ')}
              </Text>
            </Flex>
            <Flex align="center" gap="2" style={{ flexShrink: 0 }}>
              {row.operation && <Badge>{row.operation}</Badge>}
              <Text>{label}</Text>
            </Flex>
          </Flex>
          {row.message && (
            <Text style={{ whiteSpace: 'pre-wrap' }}>{row.message}</Text>
          )}
          {row.conflicts?.map(({ manager, fields }) => (
            <Text key={manager}>
              <strong>{manager}</strong> owns <code>{fields.join(', ')}</code>
            </Text>
          ))}
          {(row.state === 'conflict' || isForced) && (
            <Checkbox
              isSelected={isForced}
              isDisabled={props.isLocked}
              onChange={props.onForce}
            >
              Force this document, once
            </Checkbox>
          )}
          {warnings.map(warning => (
            <Flex key={warning} gap="1.5" role="note">
              <RiAlertLine
                size={16}
                color="var(--bui-fg-warning)"
                style={{ flexShrink: 0, marginTop: 2 }}
                aria-hidden
              />
              <Text color="secondary">{warning}</Text>
            </Flex>
          ))}
          {(row.diff || row.object) && (
            <Flex gap="1">
              {VIEWS.filter(([view]) => row[view]).map(([view, name]) => (
                <Button
                  key={view}
                  variant="tertiary"
                  aria-expanded={open === view}
                  iconStart={
                    open === view ? <RiArrowDownSLine /> : <RiArrowRightSLine />
                  }
                  onPress={() => setChosen(open === view ? null : view)}
                >
                  {name}
                </Button>
              ))}
            </Flex>
          )}
          {shown && (
            <CodeBlock
              label={`${open} of ${title}`}
              text={shown}
              isDiff={open === 'diff'}
            />
          )}
        </Flex>
      </Flex>
    </li>
  );
}
