import { LogLine, logSourceKey } from '@periscope/plugin-periscope-common';

type Named = Pick<LogLine, 'cluster' | 'namespace' | 'pod' | 'container'>;

/** Names containers by the parts in which they differ. For a single one, that is nothing. */
export function sourceNamer(sources: Named[]): (source: Named) => string {
  const differs = (part: keyof Named): boolean =>
    sources.some(source => source[part] !== sources[0][part]);
  const pods = new Set(sources.map(s => logSourceKey({ ...s, container: '' })));
  const parts = [
    ...(['cluster', 'namespace', 'pod'] as const).filter(differs),
    ...(pods.size < sources.length ? (['container'] as const) : []),
  ];
  return source => parts.map(part => source[part]).join(' ');
}

/** Always the same for one container. It is never the only sign of which that is. */
export function sourceColour(source: Named): string {
  let hash = 0;
  for (const character of logSourceKey(source)) {
    hash = (hash * 31 + character.charCodeAt(0)) % 9973;
  }
  return `oklch(0.68 0.15 ${(hash * 137.5) % 360})`;
}
