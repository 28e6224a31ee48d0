import { repoPath } from '@periscope/sandbox';
import { readFileSync } from 'node:fs';
import { AGENT_VERSION } from '../version';
import { pauseAfter } from './Dialler';
import { tunnelOptions } from './tunnelOptions';

const GOOD = [
  '--portal=https://b.example.com',
  '--cluster=prod',
  '--tiers=read',
];

it.each([
  ['--portal=http://b.example.com', 'must be https'],
  ['--portal=http://127.0.0.1.example.com', 'must be https'],
  ['--portal=https://me:secret@b.example.com', 'no user'],
  ['--portal=b.example.com', 'takes a URL'],
  ['--cluster=', "the cluster's name"],
  ['--tiers=read,root', 'not "root"'],
  ['--tiers=', 'or else --shared'],
  ['--shared', 'or else --shared'],
  ['--rotate-days=never', 'takes a number'],
  ['--insecure', 'Unknown option'],
])('rejects %s', (arg, message) => {
  expect(() => tunnelOptions([...GOOD, arg])).toThrow(message);
});

it.each(['/portal', '/portal/', '/portal/api/periscope/'])(
  'finds the plugin below %s',
  path => {
    expect(
      tunnelOptions([...GOOD, `--portal=https://b.example.com${path}`])
        .pluginUrl,
    ).toBe('https://b.example.com/portal/api/periscope');
  },
);

it('backs off by doubling, with jitter, up to a limit', () => {
  for (const [count, most] of [
    [1, 500],
    [3, 2000],
    [2000, 10_000],
  ]) {
    const pauses = Array.from({ length: 50 }, () =>
      pauseAfter('failed', count),
    );
    expect(Math.min(...pauses)).toBeGreaterThanOrEqual(most / 2);
    expect(Math.max(...pauses)).toBeLessThanOrEqual(most);
    expect(new Set(pauses).size).toBeGreaterThan(40);
  }
});

it('has the version of its package, its chart and its image', () => {
  const read = path => readFileSync(repoPath(path), 'utf8');
  expect(JSON.parse(read('packages/agent/package.json')).version).toBe(
    AGENT_VERSION,
  );
  expect(read('charts/periscope-agent/Chart.yaml')).toContain(
    `appVersion: ${AGENT_VERSION}\n`,
  );
  expect(read('charts/periscope-agent/values.yaml')).toContain(
    `image: periscope-agent:${AGENT_VERSION}\n`,
  );
});
