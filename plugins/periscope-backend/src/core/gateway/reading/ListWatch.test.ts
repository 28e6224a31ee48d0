import { waitFor } from '@periscope/sandbox';
import { MockCluster } from '../../../__testUtils__/MockCluster';
import { HttpsTransport } from '../../clusters/transport/HttpsTransport';
import { ClusterSession } from '../ClusterSession';
import { ListWatch } from './ListWatch';

const table = (names: string[], metadata = {}) => ({
  metadata: { resourceVersion: '1', ...metadata },
  columnDefinitions: [{ name: 'Name' }],
  rows: names.map(name => ({ cells: [name], object: { metadata: { name } } })),
});
const line = (type: string, object: object) =>
  `${JSON.stringify({ type, object })}\n`;

jest.setTimeout(60_000);

// What a real API server cannot be made to do on cue. The mock has no HTTP/2, so this is the fallback too.
describe('ListWatch', () => {
  let mock;
  let listWatch;
  let stop;
  let watching;
  const queries = () =>
    mock.requests.map(({ url }) => new URL(url, mock.server).searchParams);
  const shows = (...names: string[]) =>
    waitFor(
      names.join(),
      async () => [...listWatch.items.values()].join() === names.join(),
      { timeoutMs: 15_000 },
    );

  /** Each request gets the next answer. */
  async function follow(answers: Array<(response) => void>, watchMs?: number) {
    mock = await MockCluster.start();
    mock.answer = (_, response) => answers.shift()?.(response);
    const transport = new HttpsTransport({
      connect: async () => ({ server: mock.server, ca: mock.ca }),
      forget() {},
    });
    const session = new ClusterSession(
      { name: 'test', endpoint: { credential: {} } },
      'user:default/a',
      { mode: 'raw', groups: [] },
      transport,
      { called() {}, streaming() {} },
    );
    stop = new AbortController();
    const query = {
      target: { apiGroup: '', apiVersion: 'v1', resource: 'pods' },
      labelSelector: '',
      includeObject: 'Metadata',
    };
    listWatch = new ListWatch(
      session,
      query,
      { digest: row => row.columns.Name, onChange() {} },
      stop.signal,
      watchMs,
    );
    await listWatch.list();
    watching = listWatch.watch().catch(error => error);
  }
  const json =
    (body: object, status = 200) =>
    response =>
      response.writeHead(status).end(JSON.stringify(body));
  afterEach(async () => {
    stop.abort();
    await mock.stop();
  });

  it('keeps paging past an empty page', async () => {
    await follow([
      json(table(['a'], { continue: 'x' })),
      json(table([], { continue: 'y' })),
      json(table(['b'])),
    ]);
    await shows('a', 'b');
    expect(
      queries()
        .slice(0, 3)
        .map(query => query.get('continue')),
    ).toEqual([null, 'x', 'y']);
  });

  it('lists again after a 410 inside a 200, and drops what was deleted meanwhile', async () => {
    await follow([
      json(table(['a', 'gone'])),
      response =>
        response.end(
          line('ERROR', { kind: 'Status', code: 410, message: 'too old' }),
        ),
      json(table(['a'], { resourceVersion: '9' })),
      response =>
        response.write(
          line('ADDED', { ...table(['new']), columnDefinitions: null }),
        ),
    ]);
    await shows('a', 'new');
    expect(queries().at(-1).get('resourceVersion')).toBe('9');
  });

  it('shows no bookmark, and goes on from it when the socket falls silent', async () => {
    const event = Buffer.from(line('ADDED', table(['é'])));
    const middle = event.indexOf('é') + 1;
    await follow(
      [
        json(table(['a'])),
        response =>
          response.write(
            line('BOOKMARK', table([''], { resourceVersion: '7' })),
          ),
        response =>
          response.write(event.subarray(0, middle), () =>
            setTimeout(() => response.write(event.subarray(middle)), 20),
          ),
      ],
      1000,
    );
    await shows('a', 'é');
    expect(Object.fromEntries(queries()[2])).toMatchObject({
      resourceVersion: '7',
      timeoutSeconds: '600',
      allowWatchBookmarks: 'true',
    });
  });

  it.each([
    [401, 502, 2],
    [403, 403, 3],
  ])('stops on %d', async (failureCode, status, requests) => {
    await follow([
      json(table(['a'])),
      json({}, failureCode),
      json({}, failureCode),
    ]);
    expect([(await watching).statusCode, mock.requests.length]).toEqual([
      status,
      requests,
    ]);
  });
});
