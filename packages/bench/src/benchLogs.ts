import { Demo } from '@periscope/sandbox';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFile, glob } from 'node:fs/promises';
import { get } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { HeapProbe } from './HeapProbe';
import { Comparison, millisecondsOf } from './measure';

const PODS = 20;
const [FEW, MANY] = [100_000, 1_000_000];
const ROUNDS = 3;
/** The slow reader stops for this long, at its first chunk and again half way. */
const STALL_MS = 3000;
const START_MS = Date.parse('2026-03-05T10:00:00Z');

/** The `logs` route, which merges by time and is on record; beside kubectl, which prints one pod after another. */
export async function benchLogs(
  demo: Demo,
  heap: HeapProbe,
): Promise<Comparison[]> {
  const files = await startPods(demo);
  const headers = { authorization: `Bearer ${await demo.tokenOf('reader')}` };
  const url = `${demo.url}/api/periscope/clusters/staging/logs?namespace=chatter&selector=app%3Dchatter`;
  const periscope = async (): Promise<Readable> =>
    (await once(get(url, { headers }), 'response'))[0];
  const kubectl = (): Readable =>
    spawn(join(demo.stateDir, 'bin/kubectl'), [
      `--kubeconfig=${demo.admin('staging').kubeconfig}`,
      ...'logs -n chatter -l app=chatter --prefix --timestamps --tail=-1'.split(
        ' ',
      ),
    ]).stdout;
  const memory = async (total: number): Promise<number[]> => [
    await heap.peakOf(async () => readInOrder(await periscope(), total)),
    await heap.peakOf(async () =>
      count(await periscope(), total, [0, total / 2]),
    ),
  ];

  await writeLines(files, 0, FEW);
  await count(await periscope(), FEW);
  const few = await memory(FEW);
  await writeLines(files, FEW, MANY);
  const many = await memory(MANY);
  const [ours, theirs]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await millisecondsOf(async () => count(await periscope(), MANY)));
    theirs.push(await millisecondsOf(() => count(kubectl(), MANY)));
  }

  return [
    {
      title: `1,000,000 lines from ${PODS} pods: Periscope, merged, against kubectl`,
      unit: 'ms',
      measured: ours,
      base: theirs,
      target: { atMost: 1 },
    },
    ...['a reader that parses each line', 'a reader that stalls'].map(
      (reader, index) => ({
        title: `Logs, memory with ${reader}: 1,000,000 lines against 100,000`,
        unit: 'MiB',
        measured: [many[index]],
        base: [few[index]],
        target: { atMost: 1.5 },
      }),
    ),
  ];
}

async function startPods(demo: Demo): Promise<string[]> {
  const admin = demo.admin('staging');
  await admin.kubectl(['create', 'namespace', 'chatter']);
  await admin.kubectl(
    `-n chatter create deploy chatter --image=idle --replicas=${PODS}`.split(
      ' ',
    ),
  );
  await admin.kubectl('-n chatter rollout status deploy/chatter'.split(' '));
  const files: string[] = [];
  for await (const file of glob(
    `${demo.stateDir}/staging/nodes/*/pods/chatter_*/idle/0.log`,
  )) {
    files.push(file);
  }
  return files;
}

/** Each line is another pod's than the one before it, which is the most work for a merge. */
async function writeLines(
  files: string[],
  from: number,
  to: number,
): Promise<void> {
  for (const [pod, file] of files.entries()) {
    const lines: string[] = [];
    for (let n = from + pod; n < to; n += PODS) {
      const time = new Date(START_MS + n).toISOString().replace('Z', '000400Z');
      lines.push(
        `${time} stdout F {"n":${n},"level":"info","msg":"request","method":"GET","path":"/orders/${n}","status":200}\n`,
      );
    }
    await appendFile(file, lines.join(''));
  }
}

async function count(
  output: Readable,
  total: number,
  stallsAt: number[] = [],
): Promise<void> {
  let lines = 0;
  for await (const chunk of output) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) {
      lines++;
    }
    if (lines > stallsAt[0]) {
      stallsAt.shift();
      await sleep(STALL_MS);
    }
  }
  if (lines !== total) {
    throw new Error(`Got ${lines} lines, not ${total}`);
  }
}

async function readInOrder(output: Readable, total: number): Promise<void> {
  let expected = 0;
  for await (const line of createInterface({ input: output })) {
    if (!JSON.parse(line).message?.startsWith(`{"n":${expected++},`)) {
      throw new Error(`Line ${expected - 1} is out of place: ${line}`);
    }
  }
  if (expected !== total) {
    throw new Error(`Got ${expected} lines, not ${total}`);
  }
}
