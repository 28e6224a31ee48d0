import { Alert, Text } from '@backstage/ui';
import { AuditRecord } from '@periscope/plugin-periscope-common';
import { ChangeList } from '../../../components/ChangeList';

const UNKNOWN = {
  unread: 'It is not known, since the object could not be read as this user.',
  'too-large': 'It is not known, since the object was too large to compare.',
};

export function RecordChanges({
  record,
}: {
  record: AuditRecord;
}): JSX.Element {
  const {
    changes = [],
    changesOmitted,
    changesUnknown,
    concurrentWrite,
    concurrentPaths = [],
  } = record;
  const theirs =
    concurrentPaths.length > 0
      ? `It changed ${concurrentPaths.join(', ')}. `
      : '';
  return (
    <>
      {concurrentWrite && (
        <Alert
          role="note"
          status="warning"
          icon
          title="Another write reached the object just before this one"
          description={`${theirs}Some of the fields and old values below may be from that write, and not from this user.`}
        />
      )}
      {changes.length > 0 ? (
        <ChangeList
          changes={changes}
          omitted={changesOmitted}
          maxHeight={360}
        />
      ) : (
        <Text>
          {changesUnknown ? UNKNOWN[changesUnknown] : 'No field changed.'}
        </Text>
      )}
    </>
  );
}
