import { describeWith, waitFor } from '@periscope/sandbox';
import { WebSocket } from 'ws';
import { LiveClient, tokenOf } from '../../../__testUtils__/LiveClient';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';

const OBJECTS = 8;
const COLUMN_BYTES = 250_000;
const STATE_BYTES = OBJECTS * COLUMN_BYTES;
/** 40 MB in all, several times what the kernel holds for a socket. */
const ROUNDS = 20;

describeWith(
  ['cluster'],
  'a client of the live socket that stops reading',
  () => {
    const env = useSandboxPortal();
    const kubectl = (line: string, input?: string) =>
      env.cluster.admin.kubectl(
        [...line.split(' '), '--namespace=shop'],
        input,
      );
    const write = (verb: string, round: number) => {
      const items = Array.from({ length: OBJECTS }, (_, index) => ({
        apiVersion: 'example.com/v1',
        kind: 'Banner',
        metadata: { name: `banner-${index}` },
        text: `${round} `.padEnd(COLUMN_BYTES, '.'),
      }));
      return kubectl(
        `${verb} --validate=false --filename=-`,
        JSON.stringify({ apiVersion: 'v1', kind: 'List', items }),
      );
    };
    const shows =
      (round: number, count = OBJECTS) =>
      ({ items }) =>
        items.length === count &&
        items.every(({ columns }) => parseInt(columns.Text, 10) === round);
    const open = async (as: string) => {
      const client = await LiveClient.open(env.portal, tokenOf(as));
      client.send({
        type: 'workloads',
        id: 1,
        cluster: 'test',
        apiGroup: 'example.com',
        kind: 'Banner',
        namespace: 'shop',
      });
      await client.until('the list', ({ items }) => items.length > 0);
      return client;
    };

    beforeAll(async () => {
      await env.cluster.admin.apply({
        apiVersion: 'apiextensions.k8s.io/v1',
        kind: 'CustomResourceDefinition',
        metadata: { name: 'banners.example.com' },
        spec: {
          group: 'example.com',
          scope: 'Namespaced',
          names: { kind: 'Banner', plural: 'banners' },
          versions: [
            {
              name: 'v1',
              served: true,
              storage: true,
              schema: {
                openAPIV3Schema: {
                  type: 'object',
                  properties: { text: { type: 'string' } },
                },
              },
              additionalPrinterColumns: [
                { name: 'Text', type: 'string', jsonPath: '.text' },
              ],
            },
          ],
        },
      });
      await kubectl('wait --for=condition=Established crd/banners.example.com');
      await kubectl(
        'create role banners --verb=list,watch --resource=banners.example.com',
      );
      await kubectl(
        'create rolebinding banners --role=banners --group=periscope-tier:read --group=periscope-tier:triage',
      );
      await write('create', 0);
    });
    afterEach(() => jest.restoreAllMocks());

    it('costs the backend one unsent state at most, delays no other user, and then gets the present state', async () => {
      // The portal runs in this process, so its ends of the sockets can be seen.
      const { send } = WebSocket.prototype;
      let mostUnsent = 0;
      jest
        .spyOn(WebSocket.prototype, 'send')
        .mockImplementation(function sendAndMeasure(...args) {
          send.apply(this, args);
          mostUnsent = Math.max(mostUnsent, this.bufferedAmount);
        });
      const pings = jest.spyOn(WebSocket.prototype, 'ping');
      const [stalled, reading] = [await open('reader'), await open('reader')];
      const bytesTo = ({ messages }: LiveClient) =>
        JSON.stringify(messages).length;

      stalled.socket.pause();
      for (let round = 1; round <= ROUNDS; round++) {
        await write('replace', round);
        await reading.until(`round ${round}`, shows(round));
        // Answers the ping that it has not read, so that a slow machine does not get it dropped.
        pings.mock.calls.forEach(([data]) => stalled.socket.pong(data));
      }
      await kubectl('delete banner/banner-0');
      await reading.until('the deletion', shows(ROUNDS, OBJECTS - 1));
      stalled.socket.resume();

      const caughtUp = await stalled.until(
        'the present',
        shows(ROUNDS, OBJECTS - 1),
      );
      const versionsIn = ({ items }) =>
        items
          .map(({ name, resourceVersion }) => `${name} ${resourceVersion}`)
          .sort();
      expect(versionsIn(caughtUp)).toEqual(
        versionsIn(reading.clusters.get('test')),
      );
      expect(mostUnsent).toBeGreaterThan(COLUMN_BYTES);
      expect(mostUnsent).toBeLessThan(STATE_BYTES * 1.1);
      expect(bytesTo(reading)).toBeGreaterThan(STATE_BYTES * ROUNDS);
      expect(bytesTo(stalled)).toBeLessThan(bytesTo(reading) / 2);
      [stalled, reading].forEach(client => client.socket.terminate());
    });

    it('is dropped, with its watch, if it never reads again', async () => {
      const client = await open('triager');
      client.socket.pause();
      await waitFor('the watch to end', async () =>
        (await env.cluster.auditLog()).some(
          e =>
            e.verb === 'watch' &&
            e.stage === 'ResponseComplete' &&
            e.impersonatedUser?.username === 'user:default/triager',
        ),
      );
      client.socket.resume();
      expect(await client.closed).toBe(1006);
    });
  },
);
