import { ClusterAdmin } from '@periscope/sandbox';
import { inTurns, Send, throughputOf } from '../load';

const ROUNDS = 5;
const ROUND_MS = 1500;
const SMALL = '/api/v1/namespaces/shop/configmaps/small';
const LARGE = '/api/v1/namespaces/shop/configmaps?labelSelector=large';
export const LARGE_MB = 20;

export async function seedReads(admin: ClusterAdmin): Promise<void> {
  const configMap = (name: string, size: number, labels = {}): object => ({
    apiVersion: 'v1',
    kind: 'ConfigMap',
    metadata: { name, namespace: 'shop', labels },
    data: { text: 'x'.repeat(size) },
  });
  const items = [
    configMap('small', 100),
    ...Array.from({ length: LARGE_MB * 2 }, (_, i) =>
      configMap(`large-${i}`, 500_000, { large: 'yes' }),
    ),
  ];
  await admin.kubectl(
    ['create', '--filename=-'],
    JSON.stringify({ apiVersion: 'v1', kind: 'List', items }),
  );
}

/** Reads a second, of one ConfigMap of about 500 bytes. */
export function smallReads<Name extends string>(
  senders: Record<Name, Send>,
  connections: number,
): Promise<Record<Name, number[]>> {
  return inTurns(senders, ROUNDS, send =>
    throughputOf(() => send('GET', SMALL), connections, ROUND_MS),
  );
}

export async function readLarge(send: Send): Promise<void> {
  if ((await send('GET', LARGE)) < LARGE_MB * 1e6) {
    throw new Error('The large list was cut short');
  }
}

/** MB a second, of a list of 20 MB that is read again and again on one connection. */
export function largeReads<Name extends string>(
  senders: Record<Name, Send>,
): Promise<Record<Name, number[]>> {
  return inTurns(
    senders,
    ROUNDS,
    async send =>
      LARGE_MB * (await throughputOf(() => readLarge(send), 1, ROUND_MS)),
  );
}
