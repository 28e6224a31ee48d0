import { Cell, Flex, Text } from '@backstage/ui';
import { DriftedField, HelmObject } from '@periscope/plugin-periscope-common';
import { Tone, ToneIcon } from '../../components/ToneIcon';

const STATES: Record<HelmObject['state'], [Tone, string]> = {
  'in-sync': ['good', 'In sync'],
  drifted: ['warning', 'Drifted'],
  missing: ['bad', 'Missing'],
  denied: ['denied', 'Not checked'],
  unknown: ['unsure', 'Not checked'],
};

const CODE = {
  font: '12px/1.6 var(--bui-font-monospace)',
  whiteSpace: 'pre-wrap',
  margin: 0,
} as const;

export function DriftCell({ object }: { object: HelmObject }): JSX.Element {
  const [tone, title] = STATES[object.state];
  return (
    <Cell>
      <Flex gap="2">
        <ToneIcon tone={tone} />
        <Flex direction="column" gap="2" style={{ overflowWrap: 'anywhere' }}>
          <Text>{title}</Text>
          {object.message && <Text color="secondary">{object.message}</Text>}
          {object.drift.map((field, index) => (
            <Field key={index} {...field} />
          ))}
          {object.moreDrift > 0 && (
            <Text color="secondary">And {object.moreDrift} more fields.</Text>
          )}
        </Flex>
      </Flex>
    </Cell>
  );
}

function Field({ path, expected, live, changedBy }: DriftedField): JSX.Element {
  const lines = [
    ['Manifest', expected],
    ['Live', live ?? '(not set)'],
    ['Set by', changedBy.join(', ')],
  ];
  return (
    <div>
      <strong style={{ ...CODE, fontWeight: 600 }}>{path}</strong>
      <dl
        style={{
          display: 'grid',
          gridTemplateColumns: '64px 1fr',
          alignItems: 'baseline',
          margin: 0,
        }}
      >
        {lines
          .filter(([, value]) => value)
          .map(([term, value]) => (
            <div key={term} style={{ display: 'contents' }}>
              <dt>
                <Text variant="body-small" color="secondary">
                  {term}
                </Text>
              </dt>
              <dd style={CODE}>{value}</dd>
            </div>
          ))}
      </dl>
    </div>
  );
}
