import { Flex, Text } from '@backstage/ui';
import { Problem, WorkloadItem } from '@periscope/plugin-periscope-common';
import { useCallback, useMemo, useRef } from 'react';
import { CodeBlock } from '../../components/CodeBlock';
import { COLORS, tint } from '../../components/colors';
import { Link } from '../../components/links';
import { LockNote } from '../../components/LockNote';
import { ToneIcon } from '../../components/ToneIcon';
import { useClients } from '../../hooks/useClients';
import { useEntityRef } from '../../hooks/useEntityRef';
import { usePolling } from '../../hooks/usePolling';
import { ProblemGroup, problemsIn } from './itemRows';
import { focusOn, useWorkloadsLocation } from './useWorkloadsLocation';

const MAX_EXPLAINED = 5;
/** For a pod in which nothing was wrong yet when it was first asked about. */
const ASK_AGAIN_MS = 10_000;

export function Problems({
  cluster,
  items,
}: {
  cluster: string;
  items: WorkloadItem[];
}): JSX.Element {
  const groups = useMemo(() => problemsIn(items), [items]);
  return (
    <>
      {groups.slice(0, MAX_EXPLAINED).map(group => (
        <ProblemNote
          key={`${group.id}/${group.example.name}`}
          cluster={cluster}
          group={group}
        />
      ))}
      {groups.length > MAX_EXPLAINED && (
        <Text color="secondary">
          {groups.length - MAX_EXPLAINED} more may have problems. Sort by health
          to find them.
        </Text>
      )}
    </>
  );
}

function ProblemNote({
  cluster,
  group,
}: {
  cluster: string;
  group: ProblemGroup;
}): JSX.Element | null {
  const clients = useClients();
  const entityRef = useEntityRef();
  const { hrefOf } = useWorkloadsLocation();
  const { subject, example, count } = group;
  const { kind, namespace, name } = example;
  const { Node: node, Restarts: restarts = '' } = example.columns;
  const stage = [
    example.createdAt,
    node,
    parseInt(restarts, 10),
    example.status.match(/Image|Create|Pending/),
  ].join();
  // Once answered, it is asked again only at a new stage: each reading of the log is an audit record.
  const known = useRef<{ stage: string; problem: Problem | null }>();
  const load = useCallback(
    async (signal: AbortSignal) => {
      if (!known.current?.problem || known.current.stage !== stage) {
        known.current = {
          stage,
          problem: await clients.workloads.problem(
            { cluster, kind, namespace, name },
            entityRef,
            signal,
          ),
        };
      }
      return known.current.problem;
    },
    [clients, cluster, kind, namespace, name, entityRef, stage],
  );
  const { value: problem = known.current?.problem, failure } = usePolling(
    load,
    ASK_AGAIN_MS,
  );
  if (!problem && example.health !== 'failing') {
    return null;
  }

  const { event, log } = problem ?? {};
  return (
    <Flex
      role="group"
      aria-label={`Problem with ${subject.kind} ${subject.name}`}
      gap="2"
      p="3"
      style={{
        borderRadius: 'var(--bui-radius-3)',
        background: tint(COLORS.negative, 9),
      }}
    >
      <ToneIcon tone="bad" />
      <Flex
        direction="column"
        gap="1.5"
        style={{ flex: 1, minWidth: 0, overflowWrap: 'anywhere' }}
      >
        <Text>
          <strong>
            {subject.kind} {subject.name}:
          </strong>{' '}
          {problem?.summary ??
            `${example.status}. ${failure?.message ?? (problem === undefined ? 'Finding the cause…' : '')}`}{' '}
          <Link href={hrefOf(focusOn(cluster, example))}>
            {count > 1
              ? `Open one of ${count} pods`
              : `Open the ${kind.toLowerCase()}`}
          </Link>
          {' · '}
          <Link href={hrefOf(focusOn(cluster, example), 'logs')}>
            Show its logs
          </Link>
        </Text>
        {event && (
          <Text color="secondary">{`${event.reason}: ${event.message}`}</Text>
        )}
        {log?.text && (
          <CodeBlock
            label={`Last log lines of ${log.container}`}
            text={log.text}
            maxHeight={160}
          />
        )}
        {log?.text === '' && (
          <Text color="secondary">The container printed nothing.</Text>
        )}
        {log?.message && (
          <LockNote>Its log is not shown. {log.message}</LockNote>
        )}
      </Flex>
    </Flex>
  );
}
