import { HelmReleasePage } from '@periscope/plugin-periscope-common';
import { Demo } from '@periscope/sandbox';
import { setTimeout as sleep } from 'node:timers/promises';
import { Comparison, millisecondsOf } from './measure';
import { RELEASES, sampleRecord, seedReleases } from './seedReleases';

const ROUNDS = 7;
/** For the controllers to finish with the rewritten records. */
const SETTLE_MS = 2000;
/** Longer than Periscope remembers a user's groups, or the list of clusters. */
const REST_MS = 11_000;

/** The list route beside `helm list`, with nothing cached: the latest records are rewritten before each round. */
export async function benchHelm(demo: Demo): Promise<Comparison[]> {
  const admin = demo.admin('staging');
  const token = await demo.tokenOf('writer');
  const sample = await sampleRecord(admin);

  let ours: string[] = [];
  const periscope = async (): Promise<void> => {
    const response = await fetch(
      `${demo.url}/api/periscope/clusters/staging/helm/releases`,
      {
        headers: { authorization: `Bearer ${token}` },
      },
    );
    const { items }: HelmReleasePage = await response.json();
    ours = items.map(({ name, revision }) => `${name} ${revision}`);
  };
  const helm = async (): Promise<void> => {
    const rows: Array<{ name: string; revision: string }> = JSON.parse(
      await admin.helm(['list', '-A', '--max', '0', '--output=json']),
    );
    const theirs = rows.map(({ name, revision }) => `${name} ${revision}`);
    if (theirs.length < RELEASES || theirs.join() !== ours.join()) {
      throw new Error('Periscope and Helm list different releases.');
    }
  };

  const comparisons: Comparison[] = [];
  let stamp = 0;
  const store = (from: number, current: number): Promise<void> =>
    seedReleases(admin, sample, { from, to: current, current, stamp: ++stamp });
  for (const [from, current] of [
    [1, 10],
    [10, 100],
  ]) {
    await store(from, current);
    const [signedIn, idle, measured]: number[][] = [[], [], []];
    for (let round = 0; round < ROUNDS; round++) {
      await store(current, current);
      await sleep(REST_MS);
      idle.push(await millisecondsOf(periscope));
      measured.push(await millisecondsOf(helm));

      await store(current, current);
      await sleep(SETTLE_MS);
      await demo.call('writer', 'periscope/whoami');
      signedIn.push(await millisecondsOf(periscope));
    }
    const title = `List ${RELEASES} releases of ${current} revisions, Helm against Periscope`;
    const common = { unit: 'ms', measured, target: { atLeast: 8 } };
    comparisons.push(
      { ...common, title: `${title}: no release cached`, base: signedIn },
      {
        ...common,
        title: `${title}: nor the user's groups and the clusters`,
        base: idle,
      },
    );
  }
  return comparisons;
}
