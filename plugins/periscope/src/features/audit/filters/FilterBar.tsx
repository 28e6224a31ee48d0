import { Button, Flex, Select, Switch, TextField } from '@backstage/ui';
import { AUDIT_OUTCOMES } from '@periscope/plugin-periscope-common';
import {
  RiArrowDownSLine,
  RiArrowUpSLine,
  RiFilterOffLine,
} from '@remixicon/react';
import { useId, useState } from 'react';
import { TimeField } from '../../../components/TimeField';
import { RANGES } from '../../../components/timeRanges';
import { useDraftOf } from '../../../hooks/useDraftOf';
import { OUTCOMES } from '../outcomes';
import { AuditLocation } from '../useAuditLocation';
import styles from './FilterBar.module.css';
import { filtersOf, Selection } from './selection';
import { useSuggestions } from './useSuggestions';

/** The backend's limit. */
const MAX_LENGTH = 512;

const ANY = 'any';
const CUSTOM = 'custom';

const RARER = ['outcome', 'namespace', 'name', 'requestId', 'grant'] as const;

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
  suggestions?: string[];
  onFocus(): void;
  onChange(text: string): void;
}): JSX.Element {
  const listId = useId();
  const { suggestions = [] } = props;
  const { text, setText, handlers } = useDraftOf(
    props.value ?? '',
    props.onChange,
  );
  return (
    // Backstage UI's field does not pass `list` on to its input.
    <div
      ref={frame => frame?.querySelector('input')?.setAttribute('list', listId)}
    >
      <TextField
        onFocus={props.onFocus}
        label={props.label}
        placeholder={props.placeholder}
        maxLength={MAX_LENGTH}
        autoComplete="off"
        spellCheck="false"
        value={text}
        onChange={setText}
        {...handlers}
      />
      <datalist id={listId}>
        {suggestions.map(value => (
          <option key={value} value={value} />
        ))}
      </datalist>
    </div>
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
  const suggestions = useSuggestions(
    location.isOnEntity ? selection.entityRef : undefined,
  );
  const [wantsMore, setWantsMore] = useState(false);
  // A filter that is in use is never hidden.
  const usesMore =
    RARER.some(key => selection[key]) ||
    (!location.isOnEntity && Boolean(selection.entityRef));
  if (usesMore && !wantsMore) {
    setWantsMore(true);
  }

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
      suggestions={suggestions.of[key]}
      onFocus={suggestions.load}
      onChange={text => change({ [key]: text })}
    />
  );

  return (
    <div role="search" aria-label="Filters" className={styles.fields}>
      {textFilter('actor', 'User', 'Anyone')}
      {textFilter('verb', 'Action', 'apply, restart, logs…')}
      {textFilter('cluster', 'Cluster', 'Any cluster')}
      <Select
        label="Time range"
        placeholder="Choose one"
        options={RANGE_OPTIONS}
        value={isCustom ? CUSTOM : (range ?? ANY)}
        onChange={id => chooseRange(String(id))}
      />
      {wantsMore && (
        <>
          <Select
            label="Outcome"
            placeholder="Choose one"
            options={OUTCOME_OPTIONS}
            value={outcome ?? ANY}
            onChange={id => change({ outcome: id === ANY ? '' : String(id) })}
          />
          {textFilter('namespace', 'Namespace', 'Any namespace')}
          {textFilter('name', 'Object name', 'The whole name')}
          {!location.isOnEntity &&
            textFilter('entityRef', 'Service', 'Its name in the catalog')}
          {textFilter('requestId', 'Request ID', 'Same as auditID')}
          {selection.grant && textFilter('grant', 'Grant', 'Its ID')}
        </>
      )}
      <Flex align="center" gap="2" className={styles.buttons}>
        <Switch
          label="Changes only"
          isSelected={selection.changesOnly === 'true'}
          onChange={isOn => change({ changesOnly: isOn ? 'true' : '' })}
        />
        {!usesMore && (
          <Button
            variant="tertiary"
            aria-expanded={wantsMore}
            iconEnd={wantsMore ? <RiArrowUpSLine /> : <RiArrowDownSLine />}
            onPress={() => setWantsMore(!wantsMore)}
          >
            {wantsMore ? 'Fewer filters' : 'More filters'}
          </Button>
        )}
        {(location.isFiltered || isCustom) && (
          <Button
            variant="tertiary"
            iconStart={<RiFilterOffLine />}
            onPress={() => {
              setWantsCustom(false);
              location.showOnly({});
            }}
          >
            Clear filters
          </Button>
        )}
      </Flex>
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
