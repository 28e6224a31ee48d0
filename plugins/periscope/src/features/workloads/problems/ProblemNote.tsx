import { Flex, Text } from '@backstage/ui';
import {
  ObjectRef,
  ProblemActionName,
  ServiceProblem,
} from '@periscope/plugin-periscope-common';
import { Fragment } from 'react';
import { ageOf } from '../../../components/ageOf';
import { COLORS, tint } from '../../../components/colors';
import { ButtonLink, Link } from '../../../components/links';
import { ToneIcon } from '../../../components/ToneIcon';
import { useWorkloadsLocation } from '../useWorkloadsLocation';
import { CrashLog } from './CrashLog';
import { LikelyChange } from './LikelyChange';

const AFFECTED_SHOWN = 4;

const ACTION_LABELS: Record<ProblemActionName, string> = {
  edit: 'Edit',
  rollback: 'Roll back',
  scale: 'Scale',
  delete: 'Delete',
};

/** One cause: what is wrong, what shows it, what suffers from it, and what to do. */
export function ProblemNote({
  cluster,
  problem,
  showsLog,
}: {
  cluster: string;
  problem: ServiceProblem;
  showsLog: boolean;
}): JSX.Element {
  const { hrefOf } = useWorkloadsLocation();
  const hrefTo = (ref: ObjectRef, view?: string, action?: string): string =>
    hrefOf({ cluster, ...ref, apiGroup: ref.apiGroup ?? '' }, view, action);
  const {
    severity,
    object,
    isVirtual,
    summary,
    evidence,
    affected,
    affectedCount,
    fix,
    since,
    change,
    log,
  } = problem;
  const isError = severity === 'error';
  const title = `${object.kind} ${object.name}`;
  const pod = log?.pod
    ? { apiGroup: '', kind: 'Pod', namespace: object.namespace, name: log.pod }
    : undefined;
  const rollout = change?.parts?.[0] ?? change;
  const rollBackHref = rollout?.canRollBack
    ? hrefTo(rollout.object, '', 'rollback')
    : undefined;
  const others = affected.filter(
    ({ kind, name }) => kind !== object.kind || name !== object.name,
  );
  const more =
    affectedCount -
    affected.length +
    Math.max(0, others.length - AFFECTED_SHOWN);
  return (
    <Flex
      role="group"
      aria-label={`Problem with ${title}`}
      gap="2"
      p="3"
      style={{
        borderRadius: 'var(--bui-radius-3)',
        background: tint(isError ? COLORS.negative : COLORS.warning, 9),
      }}
    >
      <ToneIcon tone={isError ? 'bad' : 'warning'} />
      <Flex
        direction="column"
        gap="1.5"
        style={{ flex: 1, minWidth: 0, overflowWrap: 'anywhere' }}
      >
        <Flex justify="between" gap="3">
          <Text weight="bold">{summary}</Text>
          {since && (
            <Text
              color="secondary"
              title={since}
              style={{ whiteSpace: 'nowrap' }}
            >
              Began {ageOf(since)}
            </Text>
          )}
        </Flex>
        <Text>
          {!isVirtual && <Link href={hrefTo(object)}>{title}</Link>}
          {others.length > 0 && (isVirtual ? 'Affects ' : ' · Affects ')}
          {others.slice(0, AFFECTED_SHOWN).map((ref, index) => (
            <Fragment key={`${ref.kind}/${ref.name}`}>
              {index > 0 && ', '}
              <Link href={hrefTo(ref)}>
                {ref.kind} {ref.name}
              </Link>
            </Fragment>
          ))}
          {more > 0 && `, and ${more} more`}
        </Text>
        {evidence.map(line => (
          <Text key={line} color="secondary">
            {line}
          </Text>
        ))}
        {change && <LikelyChange change={change} rollBackHref={rollBackHref} />}
        {showsLog && pod && log && (
          <CrashLog
            pod={{ cluster, ...pod }}
            container={log.container}
            run={log.run}
          />
        )}
        <Flex align="center" gap="2" style={{ flexWrap: 'wrap' }}>
          {fix && <Text>{fix.text}</Text>}
          {fix?.action && !(rollBackHref && fix.action.name === 'rollback') && (
            <ButtonLink
              variant="secondary"
              size="small"
              href={hrefTo(fix.action.object, '', fix.action.name)}
            >
              {ACTION_LABELS[fix.action.name]} {fix.action.object.name}
            </ButtonLink>
          )}
          {pod && (
            <>
              <ButtonLink variant="tertiary" size="small" href={hrefTo(pod)}>
                Open the pod
              </ButtonLink>
              <ButtonLink
                variant="tertiary"
                size="small"
                href={hrefTo(pod, 'logs')}
              >
                Show its logs
              </ButtonLink>
            </>
          )}
        </Flex>
      </Flex>
    </Flex>
  );
}
