import { PassThrough, Readable } from 'node:stream';
import { LogOpener } from './LogOpener';

const LINES = '2026-03-05T10:00:00Z a #1\n2026-03-05T10:00:01Z \n';
const status = (more = {}) => `#${JSON.stringify({ bytes: 7, ...more })}\n`;

function setUp(answer) {
  const files = { uid: 'a1', previousRun: 1 };
  const self = {
    container: { node: 'n', state: 'running', restarts: 2, files },
    asked: [],
    async read() {
      const query = new URLSearchParams({ follow: 'true' });
      const { body } = await self.opener.open(
        query,
        new AbortController().signal,
      );
      return Buffer.concat(await Array.fromAsync(body)).toString();
    },
  };
  self.opener = new LogOpener(
    {
      search: {},
      async open(_query, _signal, onNode) {
        self.asked.push(onNode?.query.toString());
        return onNode
          ? { body: answer(), isFromNode: true }
          : { body: Readable.from([Buffer.from('API')]), isFromNode: false };
      },
    },
    () => self.container,
  );
  return self;
}

describe('a log from a node’s reader', () => {
  afterEach(() => jest.useRealTimers());

  it.each([1, 5, 1000])(
    'comes without its statuses, in chunks of %i',
    async size => {
      const chunks = `${status()}${LINES}${status({ bytes: 9 })}${LINES}`.match(
        new RegExp(`.{1,${size}}`, 'gs'),
      );
      const log = setUp(() => Readable.from(chunks.map(c => Buffer.from(c))));
      expect(await log.read()).toBe(LINES + LINES);
      expect(log.opener.onNode).toEqual({ bytes: 9 });
      expect(log.asked).toEqual(['follow=true&uid=a1&run=2']);
    },
  );

  it('ends once its container has stopped and the reader has caught up with that, and no sooner', async () => {
    const body = new PassThrough();
    const log = setUp(() => body);
    const reading = log.read();
    log.container = { ...log.container, state: 'gone' };
    body.write(status({ caughtUpMs: 0, unfinished: btoa('early') }) + LINES);
    body.write(status({ caughtUpMs: 60_000, unfinished: btoa('last') }));
    expect(await reading).toBe(`${LINES}last`);
    expect(body.destroyed).toBe(true);
  });

  it('breaks when it falls silent, and is left to the API after a second break', async () => {
    jest.useFakeTimers({ doNotFake: ['nextTick'] });
    const log = setUp(() => new PassThrough());
    for (let tries = 0; tries < 2; tries++) {
      const failure = log.read().catch(error => error.code);
      await jest.advanceTimersByTimeAsync(16_000);
      expect(await failure).toBe('ERR_STREAM_PREMATURE_CLOSE');
    }
    expect(await log.read()).toBe('API');
  });
});
