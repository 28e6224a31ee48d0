import { Button, Select, TextField } from '@backstage/ui';
import { AUDIT_OUTCOMES } from '@periscope/plugin-periscope-common';
import { RiFilterOffLine } from '@remixicon/react';
import { useState } from 'react';
import { TimeField } from '../../../components/TimeField';
import { useDraftOf } from '../../../hooks/useDraftOf';
import { OUTCOMES } from '../outcomes';
import { AuditLocation } from '../useAuditLocation';
import styles from './FilterBar.module.css';
import { filtersOf, RANGES, Selection } from './selection';

/** The backend's limit. */
const MAX_LENGTH = 512;

const ANY = 'any';
const CUSTOM = 'custom';

const OUTCOME_OPTIONS = [
  { value: ANY, label: 'Any outcome' },
  ...AUDIT_OUTCOMES.map(id => ({ value: id, label: OUTCOMES[id].title })),
];

const RANGE_OPTIONS = [
  { value: ANY, label: 'Any time' },
  ...RANGES.map(({ id, label }) => ({ value: id, label })),
  { value: CUSTOM, label: 'Custom' },
];

function TextFilter(props: {
  label: string;
  placeholder: string;
  value?: string;
  onChange(text: string): void;
}): JSX.Element {
  const { text, setText, handlers } = useDraftOf(
    props.value ?? '',
    props.onChange,
  );
  return (
    <TextField
      label={props.label}
      placeholder={props.placeholder}
      maxLength={MAX_LENGTH}
      autoComplete="off"
      spellCheck="false"
      value={text}
      onChange={setText}
      {...handlers}
    />
  );
}

export function FilterBar({
  location,
}: {
  location: AuditLocation;
}): JSX.Element {
  const { selection, change } = location;
  const { outcome, range, from, to } = selection;
  // A custom range with neither end yet is nothing in the URL.
  const [wantsCustom, setWantsCustom] = useState(false);
  const isCustom = !range && Boolean(wantsCustom || from || to);

  const chooseRange = (id: string): void => {
    setWantsCustom(id === CUSTOM);
    if (id === CUSTOM) {
      change({ range: '', from: from ?? filtersOf(selection).from ?? '' });
    } else {
      change({ range: id === ANY ? '' : id, from: '', to: '' });
    }
  };
  const textFilter = (
    key: keyof Selection,
    label: string,
    placeholder: string,
  ): JSX.Element => (
    <TextFilter
      label={label}
      placeholder={placeholder}
      value={selection[key]}
      onChange={text => change({ [key]: text })}
    />
  );

  return (
    <div role="search" aria-label="Filters" className={styles.fields}>
      {textFilter('actor', 'User', 'Anyone')}
      {textFilter('verb', 'Action', 'apply, restart, logs…')}
      <Select
        label="Outcome"
        placeholder="Choose one"
        options={OUTCOME_OPTIONS}
        value={outcome ?? ANY}
        onChange={id => change({ outcome: id === ANY ? '' : String(id) })}
      />
      {textFilter('cluster', 'Cluster', 'Any cluster')}
      {textFilter('namespace', 'Namespace', 'Any namespace')}
      {textFilter('name', 'Object name', 'The whole name')}
      {!location.isOnEntity &&
        textFilter('entityRef', 'Service', 'Its name in the catalog')}
      {textFilter('requestId', 'Request ID', 'Same as auditID')}
      {selection.grant && textFilter('grant', 'Grant', 'Its ID')}
      <Select
        label="Time range"
        placeholder="Choose one"
        options={RANGE_OPTIONS}
        value={isCustom ? CUSTOM : (range ?? ANY)}
        onChange={id => chooseRange(String(id))}
      />
      {(location.isFiltered || isCustom) && (
        <Button
          variant="tertiary"
          iconStart={<RiFilterOffLine />}
          style={{ justifySelf: 'start' }}
          onPress={() => {
            setWantsCustom(false);
            location.showOnly({});
          }}
        >
          Clear filters
        </Button>
      )}
      {isCustom && (
        <div className={styles.times}>
          <TimeField
            label="From"
            value={from}
            onChange={time => change({ from: time })}
          />
          <TimeField
            label="To"
            value={to}
            isEnd
            onChange={time => change({ to: time })}
          />
        </div>
      )}
    </div>
  );
}
