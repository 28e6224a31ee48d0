import { HelmRelease } from '@periscope/plugin-periscope-common';
import { Tone } from '../../components/ToneIcon';

export function toneOf({ status }: HelmRelease): Tone {
  if (status.startsWith('pending') || status === 'uninstalling') {
    return 'waiting';
  }
  const tones: Record<string, Tone> = {
    deployed: 'good',
    failed: 'bad',
    unknown: 'unsure',
  };
  return Object.hasOwn(tones, status) ? tones[status] : 'neutral';
}

export function chartOf(release: {
  chart?: string;
  chartVersion?: string;
}): string {
  return [release.chart, release.chartVersion].filter(Boolean).join(' ') || '–';
}
