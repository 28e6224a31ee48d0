import { Demo } from '@periscope/sandbox';
import { HeapProbe } from '../HeapProbe';
import { directSender, portalSender, sender, stagingAccess } from '../load';
import { Comparison } from '../measure';
import { PeerBackend } from '../peer/PeerBackend';
import {
  LARGE_MB,
  largeReads,
  readLarge,
  seedReads,
  smallReads,
} from './reads';

/** The same reads straight, through a bare route, the official plugin's proxy and Periscope: the last three in one backend. */
export async function benchGateway(
  demo: Demo,
  heap: HeapProbe,
): Promise<Comparison[]> {
  await seedReads(demo.admin('staging'));
  const { server, ca, token } = await stagingAccess(demo);
  const peer = await PeerBackend.start(
    demo,
    {},
    {
      authorization: { mode: 'tier', groupTiers: { engineering: 'write' } },
      clusters: [
        { name: 'staging', backend: 'token', server, caData: ca, token },
      ],
    },
  );
  const user = { authorization: `Bearer ${await demo.tokenOf('writer')}` };
  const api = `${peer.url}/api`;
  const senders = {
    direct: await directSender(demo),
    open: sender(`${api}/bare/open`, {}),
    bare: sender(`${api}/bare/signed-in`, user),
    official: sender(`${api}/kubernetes/proxy`, {
      ...user,
      'backstage-kubernetes-cluster': 'staging',
    }),
    periscope: sender(`${api}/periscope/clusters/staging/proxy`, user),
  };
  const NAMES = {
    official: "the official plugin's proxy",
    bare: 'a bare route',
    open: 'a bare route that checks no token',
    direct: 'the API server',
  };
  type Peer = keyof typeof NAMES;
  const compare = (
    what: string,
    unit: string,
    samples: Record<Peer | 'periscope', number[]>,
    targets: Partial<Record<Peer, number>>,
  ): Comparison[] =>
    (Object.keys(NAMES) as Peer[]).map(name => ({
      title: `${what}: Periscope against ${NAMES[name]}`,
      unit,
      measured: samples.periscope,
      base: samples[name],
      target: targets[name] ? { atLeast: targets[name] } : undefined,
    }));

  try {
    const inDemo = await portalSender(demo, 'staging');
    return [
      ...compare(
        'Small reads, 50 at once',
        'a second',
        await smallReads(senders, 50),
        { official: 4, bare: 0.85 },
      ),
      ...compare(
        'Small reads, one at a time',
        'a second',
        await smallReads(senders, 1),
        { official: 2, bare: 0.85 },
      ),
      ...compare('A list of 20 MB', 'MB a second', await largeReads(senders), {
        bare: 0.9,
      }),
      {
        title: 'Memory while ten such lists pass at once, against their size',
        unit: 'MiB',
        measured: [
          await heap.peakOf(() =>
            Promise.all(Array.from({ length: 10 }, () => readLarge(inDemo))),
          ),
        ],
        base: [(10 * LARGE_MB * 1e6) / 2 ** 20],
        target: { atMost: 0.05 },
      },
    ];
  } finally {
    await peer.stop();
  }
}
