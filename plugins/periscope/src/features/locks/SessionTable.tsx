import { Button, Cell, Flex, Row } from '@backstage/ui';
import { ShellSession } from '@periscope/plugin-periscope-common';
import { ageOf } from '../../components/ageOf';
import { Link } from '../../components/links';
import { PlainTable } from '../../components/PlainTable';
import { FULL_TIME, userOf } from '../../components/words';
import { WrappingCell } from '../../components/WrappingCell';
import { SESSION_TYPES } from './words';

const COLUMNS = [
  ['Who', '13%'],
  ['Session', '14%'],
  ['Pod', '20%'],
  ['Where', '12%'],
  ['Opened', '19%'],
  ['Actions', '22%'],
];

export function SessionTable(props: {
  sessions: ShellSession[];
  /** The path of the audit history. */
  auditHref: string;
  mayLock(actor: string): boolean;
  onEnd(session: ShellSession): void;
  onLock(actor: string): void;
}): JSX.Element {
  return (
    <PlainTable label="Open sessions" columns={COLUMNS}>
      {props.sessions.map(session => (
        <Row key={session.id}>
          <WrappingCell title={userOf(session.actor)} />
          <WrappingCell
            title={SESSION_TYPES[session.verb]}
            description={[
              session.program,
              session.recorded ? 'recorded' : 'not recorded',
            ]
              .filter(Boolean)
              .join(', ')}
          />
          <WrappingCell title={session.pod} description={session.container} />
          <WrappingCell
            title={session.cluster}
            description={session.namespace}
          />
          <WrappingCell
            title={ageOf(session.startedAt)}
            description={FULL_TIME.format(new Date(session.startedAt))}
          />
          <Cell>
            <Flex align="center" gap="2" style={{ flexWrap: 'wrap' }}>
              <Button
                size="small"
                variant="secondary"
                onPress={() => props.onEnd(session)}
              >
                End
              </Button>
              {props.mayLock(session.actor) && (
                <Button
                  size="small"
                  variant="secondary"
                  onPress={() => props.onLock(session.actor)}
                >
                  Lock user
                </Button>
              )}
              <Link href={`${props.auditHref}?requestId=${session.id}`}>
                Records
              </Link>
            </Flex>
          </Cell>
        </Row>
      ))}
    </PlainTable>
  );
}
