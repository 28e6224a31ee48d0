import { Button, Flex, Text } from '@backstage/ui';
import { HelmDiff } from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine, RiArrowRightSLine } from '@remixicon/react';
import { useState } from 'react';
import { Badge } from '../../components/Badge';
import { CodeBlock } from '../../components/CodeBlock';
import { COLORS } from '../../components/colors';
import { EmptyNote } from '../../components/EmptyNote';
import { chartOf } from './releaseWords';

/** The rest start closed, so that a large release does not hold up the page. */
const OPEN_AT_FIRST = 12;

interface Part {
  title: string;
  badge?: string;
  diff?: string;
}

export function DiffSections({ diff }: { diff: HelmDiff }): JSX.Element {
  const parts: Part[] = [
    { title: 'Values, as supplied', diff: diff.values },
    { title: "Values, with the chart's defaults", diff: diff.mergedValues },
    ...diff.objects.map(
      ({ kind, namespace, name, isHook, change, diff: text }) => ({
        title: `${kind} ${namespace && namespace !== diff.to.namespace ? `${namespace}/` : ''}${name}`,
        badge: isHook ? `hook, ${change}` : change,
        diff: text,
      }),
    ),
    { title: 'Notes', diff: diff.notes },
  ].filter(part => part.diff);
  const unchanged = diff.objects.filter(
    ({ change }) => change === 'unchanged',
  ).length;

  return (
    <>
      <Flex direction="column" gap="1">
        <Side sign="−" color={COLORS.negative} side={diff.from} />
        <Side sign="+" color={COLORS.positive} side={diff.to} />
      </Flex>
      {parts.map((part, index) => (
        <DiffSection key={index} {...part} startsOpen={index < OPEN_AT_FIRST} />
      ))}
      {parts.length === 0 ? (
        <EmptyNote title="No differences">
          Their values, objects, hooks and notes are the same.
        </EmptyNote>
      ) : (
        unchanged > 0 && (
          <Text color="secondary">
            {unchanged} other {unchanged === 1 ? 'object is' : 'objects are'}{' '}
            the same.
          </Text>
        )
      )}
    </>
  );
}

function Side(props: {
  sign: string;
  color: string;
  side: HelmDiff['from'];
}): JSX.Element {
  const { cluster, revision, appVersion, status } = props.side;
  const facts = [
    status,
    `chart ${chartOf(props.side)}`,
    appVersion && `app ${appVersion}`,
  ];
  return (
    <Text>
      <span
        style={{
          display: 'inline-block',
          width: 20,
          marginRight: 8,
          textAlign: 'center',
          borderRadius: 'var(--bui-radius-1)',
          background: `color-mix(in srgb, ${props.color} 24%, transparent)`,
        }}
      >
        {props.sign}
      </span>
      <strong>
        Revision {revision} on {cluster}
      </strong>
      : {facts.filter(Boolean).join(', ')}
    </Text>
  );
}

function DiffSection(props: Part & { startsOpen: boolean }): JSX.Element {
  const { title, badge, diff = '' } = props;
  const [isOpen, setOpen] = useState(props.startsOpen);
  return (
    <Flex direction="column" gap="1">
      <Flex align="center" gap="2">
        <Button
          variant="tertiary"
          aria-expanded={isOpen}
          iconStart={isOpen ? <RiArrowDownSLine /> : <RiArrowRightSLine />}
          onPress={() => setOpen(!isOpen)}
        >
          {title}
        </Button>
        {badge && <Badge size="small">{badge}</Badge>}
      </Flex>
      {isOpen && (
        <CodeBlock
          label={`Changes to ${title}`}
          text={diff}
          isDiff
          maxHeight={480}
        />
      )}
    </Flex>
  );
}
