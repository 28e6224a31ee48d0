import {
  Flex,
  SearchField,
  ToggleButton,
  Tooltip,
  TooltipTrigger,
} from '@backstage/ui';
import { useEffect, useState } from 'react';
import { FilterProps } from '../logFilters';

const OPTIONS = [
  { key: 'matchCase', sign: 'Aa', label: 'Match letter case' },
  { key: 'regex', sign: '.*', label: 'Regular expression' },
] as const;

/** It searches on Enter, not on each key: a search reads whole logs, and is an audit record. */
export function SearchBox({ filters, onChange }: FilterProps): JSX.Element {
  const [typed, setTyped] = useState(filters.grep ?? '');
  useEffect(() => setTyped(filters.grep ?? ''), [filters.grep]);
  return (
    <Flex gap="1" align="center" style={{ flex: '1 1 280px' }}>
      <SearchField
        aria-label="Search the logs"
        placeholder="Search, then press Enter"
        style={{ flex: 1 }}
        value={typed}
        onChange={setTyped}
        onSubmit={grep => onChange({ grep })}
        onClear={() => onChange({ grep: '' })}
      />
      {OPTIONS.map(({ key, sign, label }) => (
        <TooltipTrigger key={key}>
          <ToggleButton
            aria-label={`${sign} ${label}`}
            isSelected={Boolean(filters[key])}
            onChange={isOn =>
              onChange({ [key]: isOn ? 'true' : '', grep: typed })
            }
          >
            {sign}
          </ToggleButton>
          <Tooltip>{label}</Tooltip>
        </TooltipTrigger>
      ))}
    </Flex>
  );
}
