import { Demo } from '@periscope/sandbox';
import { readFile } from 'node:fs/promises';
import * as http from 'node:http';
import * as https from 'node:https';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Comparison } from '../measure';

const CLIENTS = 50;
const ROUNDS = 5;
const ROUND_MS = 4000;
const REST_MS = 1000;
const CONFIG_MAPS = '/api/v1/namespaces/shop/configmaps';

type Send = (method: string, path: string, body: object) => Promise<void>;

/** Writes through the proxy route, each on record first; beside the same writes, as the same user, sent straight. */
export async function benchAuditWrites(demo: Demo): Promise<Comparison[]> {
  const periscope = sender(
    `${demo.url}/api/periscope/clusters/staging/proxy`,
    new http.Agent({ keepAlive: true }),
    { authorization: `Bearer ${await demo.tokenOf('writer')}` },
  );
  const direct = await directSender(demo);

  let count = 0;
  const create = (send: Send, name = `made-${++count}`): Promise<void> =>
    send('POST', CONFIG_MAPS, {
      metadata: { name, labels: { app: 'bench' } },
      data: { count: '0' },
    });
  for (let client = 0; client < CLIENTS; client++) {
    await create(direct, `patched-${client}`);
  }
  const writes = {
    create: (send: Send) => create(send),
    patch: (send: Send, client: number) =>
      send('PATCH', `${CONFIG_MAPS}/patched-${client}`, {
        data: { count: String(++count) },
      }),
  };

  const comparisons: Comparison[] = [];
  for (const [verb, write] of Object.entries(writes)) {
    const [ours, theirs]: number[][] = [[], []];
    for (let round = 0; round <= ROUNDS; round++) {
      ours.push(await throughputOf(client => write(periscope, client)));
      theirs.push(await throughputOf(client => write(direct, client)));
    }
    comparisons.push({
      title: `Recorded writes (${verb}), ${CLIENTS} clients: Periscope against the API server`,
      unit: 'a second',
      // The first round warms up.
      measured: ours.slice(1),
      base: theirs.slice(1),
      target: { atLeast: 0.7 },
    });
  }
  return comparisons;
}

async function throughputOf(
  write: (client: number) => Promise<void>,
): Promise<number> {
  await sleep(REST_MS);
  const start = performance.now();
  let done = 0;
  const repeat = async (client: number): Promise<void> => {
    while (performance.now() - start < ROUND_MS) {
      await write(client);
      done++;
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, (_, i) => repeat(i)));
  return (done * 1000) / (performance.now() - start);
}

async function directSender(demo: Demo): Promise<Send> {
  const view = ['config', 'view', '--raw', '--output=json'];
  const { cluster } = JSON.parse(await demo.admin('staging').kubectl(view))
    .clusters[0];
  const token = await readFile(
    join(demo.stateDir, 'staging/periscope-token'),
    'utf8',
  );
  return sender(
    cluster.server,
    new https.Agent({
      keepAlive: true,
      ca: atob(cluster['certificate-authority-data']),
    }),
    {
      authorization: `Bearer ${token.trim()}`,
      'impersonate-user': 'user:default/writer',
      'impersonate-group': 'periscope-tier:write',
    },
  );
}

function sender(
  base: string,
  agent: http.Agent,
  identity: Record<string, string>,
): Send {
  const { request } = agent instanceof https.Agent ? https : http;
  return (method, path, body) =>
    new Promise((resolve, reject) => {
      const type = method === 'PATCH' ? 'merge-patch+json' : 'json';
      const headers = { ...identity, 'content-type': `application/${type}` };
      request(base + path, { agent, method, headers }, answer =>
        answer
          .resume()
          .on('end', () =>
            Number(answer.statusCode) < 300
              ? resolve()
              : reject(new Error(`${base} answered ${answer.statusCode}`)),
          ),
      )
        .on('error', reject)
        .end(JSON.stringify(body));
    });
}
