import { ApplyReport } from '@periscope/plugin-periscope-common';
import { Demo } from '@periscope/sandbox';
import { setTimeout as sleep } from 'node:timers/promises';
import { HeapProbe } from './HeapProbe';
import { Comparison, millisecondsOf } from './measure';
import { sampleFile } from './sampleFile';

const ROUNDS = 9;
const LARGE_ROUNDS = 3;
const WARM_UPS = 2;
/** For the controllers to finish with the objects of the round before. */
const REST_MS = 2000;

type Contestant = (namespace: string, file: string) => Promise<unknown>;

/** One call to the apply route, which checks, dry-runs, applies and records; beside kubectl's dry run and apply. */
export async function benchApply(
  demo: Demo,
  heap: HeapProbe,
): Promise<Comparison[]> {
  const admin = demo.admin('staging');
  const token = await demo.tokenOf('writer');

  const periscope: Contestant = async (namespace, file) => {
    const response = await fetch(
      `${demo.url}/api/periscope/clusters/staging/apply?namespace=${namespace}`,
      {
        method: 'POST',
        headers: { authorization: `Bearer ${token}` },
        body: file,
      },
    );
    const report: ApplyReport = await response.json();
    if (!report.ok) {
      throw new Error(
        `The apply failed: ${JSON.stringify(report).slice(0, 1000)}`,
      );
    }
  };
  const kubectl: Contestant = async (namespace, file) => {
    const apply = [
      'apply',
      '--server-side',
      `--namespace=${namespace}`,
      '--filename=-',
    ];
    await admin.kubectl([...apply, '--dry-run=server'], file);
    await admin.kubectl(apply, file);
  };

  let namespaces = 0;
  const round = async (
    contestant: Contestant,
    documents: number,
    measure = millisecondsOf,
  ): Promise<number> => {
    const [namespace, file] = [`bench-${++namespaces}`, sampleFile(documents)];
    await admin.kubectl(['create', 'namespace', namespace]);
    await sleep(REST_MS);
    return measure(() => contestant(namespace, file));
  };

  const [ours, theirs]: number[][] = [[], []];
  for (let i = 0; i < WARM_UPS + ROUNDS; i++) {
    ours.push(await round(periscope, 100));
    theirs.push(await round(kubectl, 100));
  }
  const [large, smallMemory, largeMemory]: number[][] = [[], [], []];
  for (let i = 0; i < LARGE_ROUNDS; i++) {
    large.push(await round(periscope, 1000));
  }
  for (let i = 0; i < LARGE_ROUNDS; i++) {
    smallMemory.push(await round(periscope, 100, work => heap.peakOf(work)));
    largeMemory.push(await round(periscope, 1000, work => heap.peakOf(work)));
  }

  const small = ours.slice(WARM_UPS);
  return [
    {
      title: 'Apply 100 documents: Periscope against kubectl',
      unit: 'ms',
      measured: small,
      base: theirs.slice(WARM_UPS),
      target: { atMost: 1 },
    },
    {
      title: 'Apply, time: 1,000 documents against 100',
      unit: 'ms',
      measured: large,
      base: small,
      target: { atMost: 12 },
    },
    {
      title: 'Apply, memory: 1,000 documents against 100',
      unit: 'MiB',
      measured: largeMemory,
      base: smallMemory,
      target: { atMost: 12 },
    },
  ];
}
