import { shellWord } from '@periscope/plugin-periscope-common';
import { Focus } from '../../routes';

/** Ports below 1024 need root on a laptop: 80 becomes 8080, and 443 becomes 8443. */
export function localPortFor(port: number): number {
  return port < 1024 ? port + 8000 : port;
}

export function portForwardCommand(
  portalUrl: string,
  { cluster, kind, namespace = '', name }: Focus,
  ports: { local: string; remote: string },
  reason?: string,
): string {
  return [
    ...['periscope', 'run', '--url', portalUrl, '--cluster', cluster],
    ...(reason ? [`--reason=${reason}`] : []),
    '--',
    ...[
      'kubectl',
      'port-forward',
      '-n',
      namespace,
      `${kind.toLowerCase()}/${name}`,
      `${ports.local}:${ports.remote}`,
    ],
  ]
    .map(shellWord)
    .join(' ');
}
