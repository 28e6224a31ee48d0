import { Button, Cell, Flex, Row, Text } from '@backstage/ui';
import { durationInWords, TierGrant } from '@periscope/plugin-periscope-common';
import { ageOf } from '../../components/ageOf';
import { Countdown } from '../../components/Countdown';
import { Link } from '../../components/links';
import { PlainTable } from '../../components/PlainTable';
import { ToneIcon } from '../../components/ToneIcon';
import { userOf } from '../../components/words';
import { WrappingCell } from '../../components/WrappingCell';
import { STATE_WORDS, STEP_WORDS } from './grantWords';
import { ChosenStep } from './StepDialog';

const COLUMNS = [
  ['Who', '13%'],
  ['What', '16%'],
  ['Reason', '27%'],
  ['State', '22%'],
  ['Actions', '22%'],
];

export function GrantTable(props: {
  label: string;
  grants: TierGrant[];
  /** The path of the audit history. */
  auditHref: string;
  onStep(chosen: ChosenStep): void;
}): JSX.Element {
  const { label, grants, auditHref, onStep } = props;
  return (
    <PlainTable label={label} columns={COLUMNS}>
      {grants.map(grant => (
        <Row key={grant.id}>
          <WrappingCell
            title={userOf(grant.borrower)}
            description={ageOf(grant.askedAt)}
          />
          <WrappingCell
            title={`${grant.tier} on ${grant.cluster}`}
            description={`for ${durationInWords(grant.seconds)}`}
          />
          <WrappingCell title={grant.reason} />
          <StateCell grant={grant} />
          <Cell>
            <Flex align="center" gap="2" style={{ flexWrap: 'wrap' }}>
              {grant.steps.map(step => (
                <Button
                  key={step}
                  size="small"
                  variant={step === 'approve' ? 'primary' : 'secondary'}
                  onPress={() => onStep({ grant, step })}
                >
                  {STEP_WORDS[step].verb}
                </Button>
              ))}
              <Link href={`${auditHref}?grant=${grant.id}`}>Records</Link>
            </Flex>
          </Cell>
        </Row>
      ))}
    </PlainTable>
  );
}

function StateCell({ grant }: { grant: TierGrant }): JSX.Element {
  const { state, endsAt, decidedBy, endedBy, note } = grant;
  const { title, tone } = STATE_WORDS[state];
  const facts = [
    decidedBy &&
      `${state === 'refused' ? 'By' : 'Approved by'} ${userOf(decidedBy)}`,
    endedBy && state === 'revoked' && `Revoked by ${userOf(endedBy)}`,
    note,
  ].filter(Boolean);
  return (
    <Cell>
      <Flex align="center" gap="2">
        <ToneIcon tone={tone} />
        <Flex direction="column" gap="0.5" style={{ overflowWrap: 'anywhere' }}>
          <Text>
            {title}
            {state === 'active' && (
              <>
                , <Countdown until={endsAt} /> left
              </>
            )}
          </Text>
          {state === 'pending' && (
            <Text color="secondary">
              Lapses in <Countdown until={endsAt} />
            </Text>
          )}
          {facts.length > 0 && (
            <Text color="secondary">{facts.join('. ')}</Text>
          )}
        </Flex>
      </Flex>
    </Cell>
  );
}
