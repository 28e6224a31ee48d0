import { capture, Demo } from '@periscope/sandbox';
import { glob, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Comparison, millisecondsOf } from './measure';

/** Each has one file of the size at which a kubelet rotates it, since kubectl reads no rotated file. */
const PODS = 100;
const TOTAL_BYTES = 1024 ** 3;
const ROUNDS = 3;
const RARE = 'connection reset by peer';
const PODS_WITH_IT = [7, 50, 93];
const START_MS = Date.parse('2026-03-05T10:00:00Z');
const BROWSER =
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/141.0.0.0 Safari/537.36';

/** A search on the nodes of `prod`, through its agent; beside kubectl, straight to the same cluster, and grep. */
export async function benchNodeLogs(demo: Demo): Promise<Comparison[]> {
  for (const [pod, file] of (await startPods(demo)).entries()) {
    await writeFile(file, logOf(pod));
  }
  const headers = { authorization: `Bearer ${await demo.tokenOf('reader')}` };
  const periscope = async (search: Record<string, string>): Promise<string> => {
    const query = new URLSearchParams({ namespace: 'haystack', ...search });
    const url = `${demo.url}/api/periscope/clusters/prod/logs?${query}`;
    return (await fetch(url, { headers })).text();
  };
  const kubectl = (): Promise<string> =>
    capture(
      'sh',
      [
        '-c',
        '"$0" logs -n haystack -l app=haystack --tail=-1 | grep -F "$1"',
        join(demo.stateDir, 'bin/kubectl'),
        RARE,
      ],
      { env: { KUBECONFIG: demo.admin('prod').kubeconfig } },
    );

  const searches: Record<string, Record<string, string>> = {
    'a rare string': { grep: RARE },
    'the same in any case, by a regular expression': {
      grep: 'CONNECTION (reset|refused) by \\w+',
      regex: 'true',
      ignoreCase: 'true',
    },
  };
  const ours = new Map<string, number[]>();
  for (const [title, search] of Object.entries(searches)) {
    const times: number[] = [];
    while (times.length < ROUNDS) {
      times.push(await timeToFind(() => periscope(search)));
    }
    ours.set(title, times);
  }
  const theirs = await timeToFind(kubectl);

  return [...ours].map(([title, measured]) => ({
    title: `Finding ${title} in 1 GiB from ${PODS} pods: Periscope against kubectl logs | grep`,
    unit: 'ms',
    measured,
    base: [theirs],
    target: { atMost: 0.1 },
  }));
}

function timeToFind(search: () => Promise<string>): Promise<number> {
  return millisecondsOf(async () => {
    const lines = (await search())
      .split('\n')
      .filter(line => line && !line.includes('"heartbeat"'));
    if (
      lines.length !== PODS_WITH_IT.length ||
      !lines.every(line => line.includes(RARE))
    ) {
      throw new Error(`Found something else: ${lines.slice(0, 5).join('\n')}`);
    }
  });
}

async function startPods(demo: Demo): Promise<string[]> {
  for (const line of [
    'create namespace haystack',
    `-n haystack create deploy haystack --image=idle --replicas=${PODS}`,
    '-n haystack rollout status deploy/haystack',
  ]) {
    await demo.admin('prod').kubectl(line.split(' '));
  }
  const files: string[] = [];
  const pattern = `${demo.stateDir}/prod/nodes/*/pods/haystack_*/idle/0.log`;
  for await (const file of glob(pattern)) {
    files.push(file);
  }
  return files;
}

function logOf(pod: number): string {
  let log = '';
  for (let n = 0; log.length < TOTAL_BYTES / PODS; n++) {
    const time = new Date(START_MS + n * 100 + pod).toISOString();
    const isRare = n === 10_000 && PODS_WITH_IT.includes(pod);
    const trace = ((n + 1) * 2654435761 + pod).toString(16).padStart(32, '0');
    log +=
      `${time.replace('Z', '000400Z')} stdout F {"time":"${time}","level":"info","msg":"${isRare ? RARE : 'request completed'}",` +
      `"method":"GET","path":"/orders/${n}","status":200,"duration_ms":${n % 97},"connection":"keep-alive",` +
      `"trace_id":"${trace}","user_agent":"${BROWSER}"}\n`;
  }
  return log;
}
