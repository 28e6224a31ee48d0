import { Select } from '@backstage/ui';
import { TimeField } from '../../../components/TimeField';
import { FilterProps } from '../logFilters';

const AGES = {
  '5m': 'Last 5 minutes',
  '15m': 'Last 15 minutes',
  '1h': 'Last hour',
  '24h': 'Last 24 hours',
};
const HOUR_MS = 3_600_000;

export function TimeRange({ filters, onChange }: FilterProps): JSX.Element {
  const { since, until } = filters;
  const isCustom = Boolean(until || (since && !(since in AGES)));
  const sinceOf = (id: string): string =>
    ({ any: '', custom: new Date(Date.now() - HOUR_MS).toISOString() })[id] ??
    id;
  return (
    <>
      <Select
        aria-label="Time"
        style={{ flex: '0 1 142px' }}
        value={isCustom ? 'custom' : since || 'any'}
        options={Object.entries({
          any: 'Any time',
          ...AGES,
          custom: 'Custom range',
        }).map(([value, label]) => ({ value, label }))}
        onChange={id => onChange({ since: sinceOf(String(id)), until: '' })}
      />
      {isCustom && (
        <>
          <TimeField
            label="From"
            value={since}
            onChange={time => onChange({ since: time })}
          />
          <TimeField
            label="To"
            isEnd
            value={until}
            onChange={time => onChange({ until: time })}
          />
        </>
      )}
    </>
  );
}
