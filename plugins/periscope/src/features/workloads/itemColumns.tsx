import { Button, Flex, Text } from '@backstage/ui';
import { Usage } from '@periscope/plugin-periscope-common';
import { RiCornerDownRightLine, RiRestartLine } from '@remixicon/react';
import {
  createContext,
  ReactNode,
  useContext,
  useEffect,
  useState,
} from 'react';
import { ageOf } from '../../components/ageOf';
import { Link } from '../../components/links';
import { TONE_BY_HEALTH, ToneIcon } from '../../components/ToneIcon';
import { ItemRow } from './itemRows';
import { UsageMeters } from './usage/UsageMeters';
import { focusOn, useWorkloadsLocation } from './useWorkloadsLocation';

export interface ItemColumn {
  id: string;
  label: string;
  /** In pixels, or a share of what is left. */
  width: number | `${number}fr`;
  content(row: ItemRow): ReactNode;
}

/** By row. It is kept beside the rows, so that new figures do not make a table build them again. */
export const Usages = createContext(new Map<string, Usage>());

/** Shown elsewhere in the row; or, like a time in words, soon untrue on a page that is not reloaded. */
const LEFT_OUT =
  /^(Name|Age|Status|Data|Selector|Containers|Suspend|Active|Last Schedule|Duration|IP|Nominated Node|Readiness Gates|Up-to-date|Available|Desired|Current|VolumeMode|Volume|MinPods|MaxPods|Replicas)$/;

const NO_BREAK_SPACE = '\u00a0';

/** The rest of what kubectl prints, a custom resource's printer columns included. */
function factsOf({
  kind,
  status,
  columns,
}: Pick<ItemRow, 'kind' | 'status' | 'columns'>): string {
  return Object.entries(columns)
    .filter(
      ([name, value]) =>
        !LEFT_OUT.test(name) &&
        value &&
        value !== status &&
        !/^<(none|unset)>$/.test(value),
    )
    .filter(([name]) => !(kind === 'DaemonSet' && name === 'Ready'))
    .map(([name, value]) =>
      name === 'Images'
        ? value
        : `${name}${NO_BREAK_SPACE}${value.replace(/ \(.* ago\)$/, '')}`,
    )
    .join(`${NO_BREAK_SPACE}· `);
}

export function statusInWords(status: string): string {
  return /^\d+\/\d+$/.test(status) ? `${status} ready` : status;
}

function Name({
  cluster,
  row,
}: {
  cluster: string;
  row: ItemRow;
}): JSX.Element {
  const { hrefOf } = useWorkloadsLocation();
  return (
    <Flex gap="1" style={{ paddingLeft: Math.max(0, row.depth - 1) * 20 }}>
      {row.depth > 0 && (
        <RiCornerDownRightLine
          size={16}
          color="var(--bui-fg-secondary)"
          style={{ flexShrink: 0 }}
          aria-hidden
        />
      )}
      <Flex
        direction="column"
        align="start"
        gap="0.5"
        style={{ overflowWrap: 'anywhere' }}
      >
        <Link
          href={hrefOf(focusOn(cluster, row))}
          aria-label={`${row.kind} ${row.name}`}
        >
          {row.name}
        </Link>
        {!(row.kind === 'Pod' && row.depth > 0) && (
          <Text color="secondary">{row.kind}</Text>
        )}
      </Flex>
    </Flex>
  );
}

function Age({ time }: { time: string }): JSX.Element {
  const [, setNow] = useState(0);
  useEffect(() => {
    const timer = window.setInterval(() => setNow(Date.now()), 30_000);
    return () => window.clearInterval(timer);
  }, []);
  return <Text>{ageOf(time)}</Text>;
}

function RowUsage({ id }: { id: string }): JSX.Element {
  const usage = useContext(Usages).get(id);
  return usage ? <UsageMeters usage={usage} /> : <Text>–</Text>;
}

/** The end of a text is what tells two pods or images apart, so none is cut short. */
function wrapped(text: string): JSX.Element {
  return <Text style={{ overflowWrap: 'anywhere' }}>{text || '–'}</Text>;
}

export function itemColumns(
  cluster: string,
  { hasUsage, hasAge }: { hasUsage: boolean; hasAge: boolean },
  onRestart: (row: ItemRow) => void,
): ItemColumn[] {
  const columns: ItemColumn[] = [
    {
      id: 'name',
      label: 'Name',
      width: '5fr',
      content: row => <Name cluster={cluster} row={row} />,
    },
    {
      id: 'status',
      label: 'Status',
      width: 192,
      content: row => (
        <Flex align="center" gap="2">
          <ToneIcon tone={TONE_BY_HEALTH[row.health]} />
          {wrapped(statusInWords(row.status))}
        </Flex>
      ),
    },
    {
      id: 'namespace',
      label: 'Namespace',
      width: 124,
      content: row => wrapped(row.namespace),
    },
    {
      id: 'usage',
      label: 'Usage of requests',
      width: 176,
      content: row => <RowUsage id={row.id} />,
    },
    {
      id: 'details',
      label: 'Details',
      width: '4fr',
      content: row => wrapped(factsOf(row)),
    },
    {
      id: 'created',
      label: 'Created',
      width: 112,
      content: row => <Age time={row.createdAt} />,
    },
    {
      id: 'actions',
      label: 'Actions',
      width: 114,
      content: row =>
        row.restart && (
          <Button
            size="small"
            variant="secondary"
            iconStart={<RiRestartLine />}
            aria-label={`Restart ${row.kind} ${row.name}`}
            isDisabled={!row.restart.allowed}
            onPress={() => onRestart(row)}
          >
            Restart
          </Button>
        ),
    },
  ];
  return columns.filter(
    ({ id }) => (hasUsage || id !== 'usage') && (hasAge || id !== 'created'),
  );
}
