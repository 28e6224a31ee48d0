import { Row } from '@backstage/ui';
import { AuditRecord } from '@periscope/plugin-periscope-common';
import { RiCornerDownRightLine } from '@remixicon/react';
import { Link } from '../../../components/links';
import { AuditLocation } from '../useAuditLocation';
import { ActionCells, WhenCell, WhoCell } from './cells';

export function RecordRow(props: {
  record: AuditRecord;
  location: AuditLocation;
  /** Whether it stands under its apply's entry. */
  isNested?: boolean;
}): JSX.Element {
  const { record, location, isNested } = props;
  return (
    <Row onAction={() => location.open(record)}>
      <WhenCell
        time={record.time}
        mark={
          isNested && (
            <RiCornerDownRightLine
              size={16}
              color="var(--bui-fg-secondary)"
              aria-hidden
            />
          )
        }
      >
        {time => (
          <Link
            href={location.hrefOf(record)}
            aria-label={`Details of ${record.verb} at ${time}`}
          >
            {time}
          </Link>
        )}
      </WhenCell>
      <WhoCell record={record} />
      <ActionCells record={record} />
    </Row>
  );
}
