import { Button, Flex, Text } from '@backstage/ui';
import { TimelineEntry } from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine, RiArrowUpSLine } from '@remixicon/react';
import { useEffect, useRef, useState } from 'react';
import { ageOf } from '../../components/ageOf';
import { ChangeList } from '../../components/ChangeList';
import { COLORS } from '../../components/colors';
import { ButtonLink, Link } from '../../components/links';
import { FULL_TIME } from '../../components/words';
import { useWorkloadLink } from '../../routes';
import { ENTRY_TYPES, entryKey, isFailure } from './entryTypes';
import styles from './Timeline.module.css';

const SHORT_TIME = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: 'numeric',
  minute: '2-digit',
});

export interface EntryLinks {
  /** To the details of an audit record. */
  recordHref(record: { id: string; requestId: string }): string;
}

export function EntryRow(
  props: EntryLinks & {
    entry: TimelineEntry;
    isOpenAtFirst: boolean;
    /** It changes each time that the entry's mark is chosen in the strip. */
    chosenAt?: number;
  },
): JSX.Element {
  const { entry, chosenAt } = props;
  const {
    time,
    cluster,
    type,
    summary,
    revision,
    count = 1,
    lastTime,
    recordId: id,
    requestId,
  } = entry;
  const [isOpen, setOpen] = useState(props.isOpenAtFirst);
  const row = useRef<HTMLLIElement>(null);
  useEffect(() => {
    if (chosenAt) {
      setOpen(true);
      row.current?.focus();
    }
  }, [chosenAt]);
  const linkTo = useWorkloadLink();
  const { title, Icon } = ENTRY_TYPES[type];
  const diffs = (entry.parts ?? [entry]).filter(
    ({ changes }) => changes?.length,
  );
  const facts = [
    title,
    cluster,
    revision && `revision ${revision}`,
    entry.actor &&
      entry.manager !== 'periscope' &&
      entry.manager &&
      `with ${entry.manager}`,
    count > 1 && `${count.toLocaleString()} times`,
    lastTime && `last ${ageOf(lastTime)}`,
  ].filter(Boolean);

  return (
    <li ref={row} tabIndex={-1} className={styles.entry}>
      <Flex
        direction="column"
        gap="0.5"
        title={FULL_TIME.format(new Date(time))}
      >
        <Text>
          {entry.isTimeApproximate && 'About '}
          {ageOf(time)}
        </Text>
        <Text variant="body-small" color="secondary">
          {SHORT_TIME.format(new Date(time))}
        </Text>
      </Flex>
      <Icon
        size={20}
        color={isFailure(entry) ? COLORS.negative : COLORS.announcement}
        aria-hidden
      />
      <Flex direction="column" gap="2">
        <Flex
          align="start"
          justify="between"
          gap="2"
          style={{ flexWrap: 'wrap' }}
        >
          <Flex direction="column" gap="0.5" style={{ flex: '1 1 280px' }}>
            <Text weight={isFailure(entry) ? 'regular' : 'bold'}>
              {summary}
            </Text>
            <Text variant="body-small" color="secondary">
              {facts.join(' · ')}
              {id && requestId && (
                <>
                  {' · '}
                  <Link
                    variant="body-small"
                    href={props.recordHref({ id, requestId })}
                  >
                    Audit record
                  </Link>
                </>
              )}
            </Text>
          </Flex>
          <Flex gap="1">
            {entry.canRollBack && linkTo && (
              <ButtonLink
                variant="tertiary"
                size="small"
                href={`${linkTo({ cluster, ...entry.object })}&action=rollback`}
              >
                Roll back
              </ButtonLink>
            )}
            {diffs.length > 0 && (
              <Button
                variant="tertiary"
                size="small"
                aria-expanded={isOpen}
                iconEnd={isOpen ? <RiArrowUpSLine /> : <RiArrowDownSLine />}
                onPress={() => setOpen(!isOpen)}
              >
                Diff
              </Button>
            )}
          </Flex>
        </Flex>
        {isOpen &&
          diffs.map(part => (
            <Flex key={entryKey(part)} direction="column" gap="1">
              {entry.parts && (
                <Text color="secondary">
                  {part.object.kind} {part.object.name}
                </Text>
              )}
              <ChangeList
                changes={part.changes ?? []}
                omitted={part.changesOmitted}
              />
            </Flex>
          ))}
      </Flex>
    </li>
  );
}
