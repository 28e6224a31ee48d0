import type { Change } from '@periscope/plugin-periscope-common';

/** One line. Values are JSON, which keeps their line breaks out of it. */
export function describeChange({ path, from, to, variable }: Change): string {
  const field = variable ? `${path} (${variable})` : path;
  const [before, after] = [from, to].map(
    value => JSON.stringify(value) ?? '(none)',
  );
  return from === undefined && to === undefined
    ? field
    : `${field}: ${before} -> ${after}`;
}
