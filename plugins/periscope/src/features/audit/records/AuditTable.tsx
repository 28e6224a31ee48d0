import { Column, TableBody, TableHeader, TableRoot } from '@backstage/ui';
import { AuditPage } from '@periscope/plugin-periscope-common';
import { Sideways } from '../../../components/Sideways';
import { AuditLocation } from '../useAuditLocation';
import { ApplyRows } from './ApplyRows';
import { COLUMNS, TIME_INDENT } from './cells';
import { RecordRow } from './RecordRow';

export function AuditTable({
  items,
  location,
}: {
  items: AuditPage['items'];
  location: AuditLocation;
}): JSX.Element {
  return (
    <Sideways minWidth={980}>
      <TableRoot aria-label="Records">
        <TableHeader>
          {COLUMNS.map(([label, width], index) => (
            <Column
              key={label}
              isRowHeader={index === 0}
              style={{
                width,
                paddingLeft: index === 0 ? TIME_INDENT : undefined,
              }}
            >
              {label}
            </Column>
          ))}
        </TableHeader>
        <TableBody>
          {items.map(item =>
            item.apply ? (
              // By its request, so that it stays open while a running apply adds records.
              <ApplyRows
                key={item.requestId}
                newest={item}
                summary={item.apply}
                location={location}
              />
            ) : (
              <RecordRow key={item.id} record={item} location={location} />
            ),
          )}
        </TableBody>
      </TableRoot>
    </Sideways>
  );
}
