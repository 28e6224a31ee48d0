import { Demo } from '@periscope/sandbox';
import {
  directSender,
  inTurns,
  portalSender,
  Send,
  throughputOf,
} from '../load';
import { Comparison } from '../measure';

const CLIENTS = 50;
const ROUNDS = 5;
const ROUND_MS = 4000;
const CONFIG_MAPS = '/api/v1/namespaces/shop/configmaps';

/** Writes through the proxy route, each on record first; beside the same writes, as the same user, sent straight. */
export async function benchAuditWrites(demo: Demo): Promise<Comparison[]> {
  const periscope = await portalSender(demo, 'staging');
  const direct = await directSender(demo);

  let count = 0;
  const create = (send: Send, name = `made-${++count}`): Promise<number> =>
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
    comparisons.push({
      title: `Recorded writes (${verb}), ${CLIENTS} clients: Periscope against the API server`,
      unit: 'a second',
      ...(await inTurns({ measured: periscope, base: direct }, ROUNDS, send =>
        throughputOf(client => write(send, client), CLIENTS, ROUND_MS),
      )),
      target: { atLeast: 0.7 },
    });
  }
  return comparisons;
}
