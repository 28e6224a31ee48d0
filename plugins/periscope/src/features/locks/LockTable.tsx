import { Button, Cell, Flex, Row } from '@backstage/ui';
import { Lock } from '@periscope/plugin-periscope-common';
import { ageOf } from '../../components/ageOf';
import { Link } from '../../components/links';
import { PlainTable } from '../../components/PlainTable';
import { FULL_TIME, userOf } from '../../components/words';
import { WrappingCell } from '../../components/WrappingCell';
import { nameOf } from './words';

const COLUMNS = [
  ['Who', '13%'],
  ['Reason', '34%'],
  ['Locked by', '12%'],
  ['Until', '19%'],
  ['Actions', '22%'],
];

export function LockTable(props: {
  locks: Lock[];
  /** The path of the audit history. */
  auditHref: string;
  onUnlock(lock: Lock): void;
}): JSX.Element {
  return (
    <PlainTable label="Locks" columns={COLUMNS}>
      {props.locks.map(lock => {
        const isUser = lock.subject.startsWith('user:');
        // A user's own records are what an investigation wants next. A group has none.
        const filter = new URLSearchParams({
          [isUser ? 'actor' : 'name']: lock.subject,
        });
        return (
          <Row key={lock.id}>
            <WrappingCell
              title={nameOf(lock.subject)}
              description={isUser ? 'User' : 'Group'}
            />
            <WrappingCell title={lock.reason} />
            <WrappingCell
              title={userOf(lock.lockedBy)}
              description={ageOf(lock.lockedAt)}
            />
            <WrappingCell
              title={
                lock.expiresAt
                  ? FULL_TIME.format(new Date(lock.expiresAt))
                  : 'It is lifted'
              }
            />
            <Cell>
              <Flex align="center" gap="2" style={{ flexWrap: 'wrap' }}>
                <Button
                  size="small"
                  variant="secondary"
                  onPress={() => props.onUnlock(lock)}
                >
                  Unlock
                </Button>
                <Link href={`${props.auditHref}?${filter}`}>Records</Link>
              </Flex>
            </Cell>
          </Row>
        );
      })}
    </PlainTable>
  );
}
