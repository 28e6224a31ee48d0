import { Flex, Text } from '@backstage/ui';
import { TimelineEntry } from '@periscope/plugin-periscope-common';
import { ageOf } from '../../../components/ageOf';
import { ChangeList } from '../../../components/ChangeList';
import { ButtonLink } from '../../../components/links';

/** The change that a problem began after. That is all that is known: it need not be the cause. */
export function LikelyChange({
  change,
  rollBackHref,
}: {
  change: TimelineEntry;
  rollBackHref?: string;
}): JSX.Element {
  const { summary, time, changes, changesOmitted } = change;
  return (
    <Flex
      role="group"
      aria-label="The change before it"
      direction="column"
      gap="1.5"
    >
      <Flex align="center" gap="2" style={{ flexWrap: 'wrap' }}>
        <Text style={{ flex: '1 1 320px' }}>
          <strong>Began after:</strong> {summary}{' '}
          <span title={time}>({ageOf(time)})</span>
        </Text>
        {rollBackHref && (
          <ButtonLink variant="secondary" size="small" href={rollBackHref}>
            Roll back
          </ButtonLink>
        )}
      </Flex>
      {changes && changes.length > 0 && (
        <ChangeList
          changes={changes}
          omitted={changesOmitted}
          maxHeight={130}
        />
      )}
    </Flex>
  );
}
