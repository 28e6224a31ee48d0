import { Demo } from '@periscope/sandbox';
import { readFile } from 'node:fs/promises';
import * as http from 'node:http';
import * as https from 'node:https';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const REST_MS = 300;

/** Resolves with the size of the answer, once all of it has come. */
export type Send = (
  method: string,
  path: string,
  body?: object,
) => Promise<number>;

/** How many times a second some clients, each waiting for its last answer, get `work` done. */
export async function throughputOf(
  work: (client: number) => Promise<unknown>,
  clients: number,
  forMs: number,
): Promise<number> {
  await sleep(REST_MS);
  const start = performance.now();
  let done = 0;
  const repeat = async (client: number): Promise<void> => {
    while (performance.now() - start < forMs) {
      await work(client);
      done++;
    }
  };
  await Promise.all(Array.from({ length: clients }, (_, i) => repeat(i)));
  return (done * 1000) / (performance.now() - start);
}

/** Measures each in turn, round after round, so that a change in the machine falls on all. The first round warms up. */
export async function inTurns<Name extends string>(
  senders: Record<Name, Send>,
  rounds: number,
  measure: (send: Send) => Promise<number>,
): Promise<Record<Name, number[]>> {
  const names = Object.keys(senders) as Name[];
  const samples = names.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, name] of names.entries()) {
      samples[index].push(await measure(senders[name]));
    }
  }
  return Object.fromEntries(
    names.map((name, index) => [name, samples[index].slice(1)]),
  ) as Record<Name, number[]>;
}

/** The demo's `staging`, and the credential that its portal has for it. */
export async function stagingAccess(
  demo: Demo,
): Promise<{ server: string; ca: string; token: string }> {
  const view = ['config', 'view', '--raw', '--output=json'];
  const { cluster } = JSON.parse(await demo.admin('staging').kubectl(view))
    .clusters[0];
  const token = await readFile(
    join(demo.stateDir, 'staging/periscope-token'),
    'utf8',
  );
  return {
    server: cluster.server,
    ca: atob(cluster['certificate-authority-data']),
    token: token.trim(),
  };
}

export function writerHeaders(token: string): Record<string, string> {
  return {
    authorization: `Bearer ${token}`,
    'impersonate-user': 'user:default/writer',
    'impersonate-group': 'periscope-tier:write',
  };
}

/** Straight to the API server of `staging`, as the portal would send it for `writer`. */
export async function directSender(demo: Demo): Promise<Send> {
  const { server, ca, token } = await stagingAccess(demo);
  return sender(server, writerHeaders(token), ca);
}

/** Through the demo's proxy route, as `writer`. */
export async function portalSender(demo: Demo, cluster: string): Promise<Send> {
  return sender(`${demo.url}/api/periscope/clusters/${cluster}/proxy`, {
    authorization: `Bearer ${await demo.tokenOf('writer')}`,
  });
}

export function sender(
  base: string,
  identity: Record<string, string>,
  ca?: string,
): Send {
  const { request, Agent } = ca ? https : http;
  // Shorter than Node's servers keep an idle connection, so that none is closed just as it is used again.
  const agent = new Agent({ keepAlive: true, timeout: 3000, ca });
  return (method, path, body) =>
    new Promise((resolve, reject) => {
      const type = method === 'PATCH' ? 'merge-patch+json' : 'json';
      const headers = {
        ...identity,
        ...(body && { 'content-type': `application/${type}` }),
      };
      let size = 0;
      request(base + path, { agent, method, headers }, answer =>
        answer
          .on('data', chunk => (size += chunk.length))
          .on('error', reject)
          .on('end', () =>
            Number(answer.statusCode) < 300
              ? resolve(size)
              : reject(new Error(`${base} answered ${answer.statusCode}`)),
          ),
      )
        .on('error', reject)
        .end(body && JSON.stringify(body));
    });
}
