import { LogQuery } from '@periscope/plugin-periscope-common';

export const FILTER_KEYS = [
  'cluster',
  'pod',
  'container',
  'node',
  'grep',
  'regex',
  'matchCase',
  'runs',
  'since',
  'until',
] as const;

/** As text, the way that a URL holds them. An empty one is not in use. */
export type LogFilters = Partial<Record<(typeof FILTER_KEYS)[number], string>>;

export interface FilterProps {
  filters: LogFilters;
  onChange(change: LogFilters): void;
}

export function queryOfFilters({
  regex,
  matchCase,
  runs,
  ...text
}: LogFilters): LogQuery {
  return {
    ...Object.fromEntries(Object.entries(text).filter(([, value]) => value)),
    ...(text.grep && { regex: Boolean(regex), ignoreCase: !matchCase }),
    previous: runs ? runs === 'previous' : 'include',
  };
}
