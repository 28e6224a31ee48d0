import { Select } from '@backstage/ui';
import { LogSource } from '@periscope/plugin-periscope-common';
import { useRef } from 'react';
import { FilterProps } from '../logFilters';

/** No Kubernetes name has a space. */
const ALL = 'all of them';
const PARTS = ['cluster', 'pod', 'container', 'node'] as const;
const RUNS = [
  { value: ALL, label: 'All runs' },
  { value: 'current', label: 'Current run' },
  { value: 'previous', label: 'Previous run' },
];

/** Offers only the filters that can narrow something. */
export function SourceFilters({
  sources,
  filters,
  onChange,
}: FilterProps & { sources: LogSource[] }): JSX.Element {
  // With one cluster chosen, the others are not asked.
  const clusters = useRef(new Set<string>()).current;
  sources.forEach(({ cluster }) => clusters.add(cluster));
  const isInit = (name: string): boolean =>
    sources.some(source => source.container === name && source.isInit);
  const widthOf = (key: string): number =>
    ({ cluster: 136, pod: filters.pod ? 260 : 124, container: 152 })[key] ??
    128;
  const select = (
    key: keyof typeof filters,
    options: Array<{ value: string; label: string }>,
  ): JSX.Element => (
    <Select
      key={key}
      aria-label={key[0].toUpperCase() + key.slice(1)}
      style={{
        flex: `0 1 ${widthOf(key)}px`,
        minWidth: 0,
      }}
      value={filters[key] || ALL}
      options={options}
      onChange={id => onChange({ [key]: id === ALL ? '' : String(id) })}
    />
  );

  return (
    <>
      {PARTS.map(part => {
        const found =
          part === 'cluster'
            ? [...clusters]
            : sources.map(source => source[part]);
        const names = [...new Set([...found, filters[part]])]
          .flatMap(name => name || [])
          .sort();
        return (
          (names.length > 1 || filters[part]) &&
          select(part, [
            { value: ALL, label: `All ${part}s` },
            ...names.map(id => ({
              value: id,
              label: part === 'container' && isInit(id) ? `${id} (init)` : id,
            })),
          ])
        );
      })}
      {(filters.runs || sources.some(({ restarts }) => restarts > 0)) &&
        select('runs', RUNS)}
    </>
  );
}
