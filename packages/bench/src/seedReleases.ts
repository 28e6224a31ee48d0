import { ClusterAdmin } from '@periscope/sandbox';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';

export const RELEASES = 200;
const NAMESPACES = 10;
const SAMPLE = 'sample';

/** The JSON of a record that real Helm stored, for the chart that `helm create` writes. */
export async function sampleRecord(admin: ClusterAdmin): Promise<string> {
  const dir = await mkdtemp(join(tmpdir(), 'periscope-bench-'));
  const inNamespace = `--namespace=${SAMPLE}`;
  try {
    await admin.helm(['create', join(dir, 'web')]);
    await admin.helm([
      'install',
      SAMPLE,
      join(dir, 'web'),
      inNamespace,
      '--create-namespace',
      '--set=replicaCount=0',
    ]);
    const stored = await admin.kubectl([
      'get',
      `secret/sh.helm.release.v1.${SAMPLE}.v1`,
      inNamespace,
      '--output=jsonpath={.data.release}',
    ]);
    await admin.helm(['uninstall', SAMPLE, inNamespace]);
    return gunzipSync(Buffer.from(atob(stored), 'base64')).toString();
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}

/**
 * Stores revisions `from` to `to` of every release as copies of the sample, since 20,000 real upgrades would take
 * hours. `stamp` makes them differ from what was stored before, so that no cache knows them.
 */
export async function seedReleases(
  admin: ClusterAdmin,
  sample: string,
  options: { from: number; to: number; current: number; stamp: number },
): Promise<void> {
  const { from, to, current, stamp } = options;
  for (let version = from; version <= to; version++) {
    const namespaces = Array.from({ length: NAMESPACES }, (_, i) => ({
      apiVersion: 'v1',
      kind: 'Namespace',
      metadata: { name: `team-${i}` },
    }));
    const records = Array.from({ length: RELEASES }, (_, i) => {
      const [name, namespace] = [`service-${i}`, `team-${i % NAMESPACES}`];
      const status = version === current ? 'deployed' : 'superseded';
      const release = JSON.parse(sample.replaceAll(SAMPLE, name));
      Object.assign(release, { version, namespace }).info.status = status;
      const labels = { name, owner: 'helm', status, version: String(version) };
      return {
        apiVersion: 'v1',
        kind: 'Secret',
        type: 'helm.sh/release.v1',
        metadata: {
          name: `sh.helm.release.v1.${name}.v${version}`,
          namespace,
          labels: { ...labels, modifiedAt: String(stamp) },
        },
        data: {
          release: btoa(gzipSync(JSON.stringify(release)).toString('base64')),
        },
      };
    });
    const items = version === 1 ? [...namespaces, ...records] : records;
    await admin.kubectl(
      ['apply', '--server-side', '--validate=false', '--filename=-'],
      JSON.stringify({ apiVersion: 'v1', kind: 'List', items }),
    );
  }
}
