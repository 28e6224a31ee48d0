import { freePort, repoPath } from '@periscope/sandbox';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

jest.setTimeout(60_000);

/** Against a mock portal, for sign-ins and broken answers. The backend's tests run it against a real one. */
describe('periscope', () => {
  const LINE = {
    time: '2026-03-05T10:00:00.000000001Z',
    cluster: 'prod',
    namespace: 'shop',
    pod: 'web-1',
    container: 'web',
    message: 'é',
  };
  const ndjson = (...items) =>
    items.map(item => `${JSON.stringify(item)}\n`).join('');
  let server;
  let url;
  let home;
  let requests;
  let answer;

  const periscope = (
    line,
    env = { PERISCOPE_URL: url, PERISCOPE_TOKEN: 'given' },
  ) =>
    new Promise(resolve =>
      execFile(
        process.execPath,
        [
          '--require',
          repoPath('node_modules/@backstage/cli/config/nodeTransform.cjs'),
          join(__dirname, 'index.ts'),
          ...line.split(' '),
        ],
        { env: { HOME: home, ...env } },
        (error, stdout, stderr) =>
          resolve({ code: error?.code ?? 0, stdout, stderr }),
      ),
    );

  beforeEach(async () => {
    requests = [];
    home = await mkdtemp(join(tmpdir(), 'periscope-home-'));
    server = createServer(async (request, response) => {
      requests.push(Object.assign(request, { text: await text(request) }));
      answer(response, request);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    url = `http://127.0.0.1:${server.address().port}`;
  });
  afterEach(async () => {
    server.close().closeAllConnections();
    await rm(home, { recursive: true });
  });

  it.each([
    ['--help', 0, 'audit verify'],
    ['logs --help', 0, '-f, --follow'],
    ['frobnicate', 2, 'Give one of these commands'],
    ['whoami --jsno', 2, "Unknown option '--jsno'"],
    ['run -- kubectl', 2, 'Give a cluster and a program'],
    ['logs --cluster prod', 2, 'Name a service'],
    ['logs checkout --since yesterday', 2, '--since takes'],
    ['whoami', 3, 'backstage-cli auth login'],
  ])('without a sign-in, "%s" exits with %i', async (line, exitCode, words) => {
    const { code, stdout, stderr } = await periscope(line, {});
    expect([code, exitCode ? stderr : stdout]).toEqual([
      exitCode,
      expect.stringContaining(words),
    ]);
  });

  it("renews backstage-cli's sign-in, and sends it to no other portal", async () => {
    const secrets = join(
      home,
      '.local/share/backstage-cli/auth-secrets',
      encodeURIComponent('backstage-cli:auth-instance:work'),
    );
    await mkdir(secrets, { recursive: true });
    await mkdir(join(home, '.config/backstage-cli'), { recursive: true });
    await writeFile(join(secrets, 'refreshToken.secret'), 'refresh');
    await writeFile(
      join(home, '.config/backstage-cli/auth-instances.yaml'),
      JSON.stringify({
        instances: [
          {
            name: 'work',
            baseUrl: url,
            clientId: 'cli',
            issuedAt: 0,
            accessTokenExpiresAt: 0,
          },
        ],
      }),
    );
    answer = response =>
      response.end(
        '{"access_token":"renewed","token_type":"Bearer","expires_in":3600}',
      );

    expect(await periscope(`whoami --url ${url}/elsewhere`, {})).toMatchObject({
      code: 3,
    });
    expect(requests).toEqual([]);
    expect(await periscope('whoami --json', {})).toMatchObject({ code: 0 });
    expect(
      requests.map(request => [request.url, request.headers.authorization]),
    ).toEqual([
      ['/api/auth/v1/token', undefined],
      ['/api/periscope/whoami', 'Bearer renewed'],
    ]);
  });

  it('tells an expired token from a sign-in page and from a portal that is down', async () => {
    answer = response => response.writeHead(401).end();
    expect(await periscope('whoami')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('may have expired'),
    });
    answer = response => response.end('<html>');
    expect(await periscope('whoami')).toMatchObject({
      code: 6,
      stderr: expect.stringContaining("is not Periscope's"),
    });
    expect(
      await periscope(`whoami --url http://127.0.0.1:${await freePort()}`),
    ).toMatchObject({
      code: 6,
      stderr: expect.stringContaining('Cannot reach'),
    });
  });

  it('prints log lines on stdout and notices on stderr, however the answer is split', async () => {
    const body = Buffer.from(
      ndjson(
        LINE,
        { notice: 'heartbeat' },
        { notice: 'error', text: 'Unreadable', pod: 'web-2' },
        { ...LINE, cut: true },
      ),
    );
    answer = response => {
      const middle = body.indexOf('é') + 1;
      response.write(body.subarray(0, middle));
      setTimeout(() => response.end(body.subarray(middle)), 50);
    };
    expect(
      await periscope(
        'logs checkout -i --grep a&b --until 2026-03-05T10:00:00Z',
      ),
    ).toEqual({
      code: 1,
      stdout: `${LINE.time} prod/web-1/web é\n${LINE.time} prod/web-1/web é [cut]\n`,
      stderr: 'periscope: web-2: Unreadable\n',
    });
    expect(JSON.parse(requests[0].text)).toMatchObject({
      subject: { entityRef: 'component:default/checkout' },
      query: { grep: 'a&b', ignoreCase: true, until: '2026-03-05T10:00:00Z' },
    });
  });

  it('resumes a follow from each last line while the portal starts, and ends when it is denied', async () => {
    const later = {
      ...LINE,
      time: '2026-03-05T10:00:01.000000000Z',
      repeat: 1,
    };
    const answers = [
      response =>
        response.write(ndjson(LINE, later, { notice: 'ready' }), () =>
          response.destroy(),
        ),
      response => response.writeHead(404).end(),
      response => response.writeHead(503).end(),
      response => response.writeHead(403).end('{"message":"You are locked"}'),
    ];
    answer = response => answers.shift()(response);
    expect(await periscope('logs checkout -f --tail 5 --raw')).toEqual({
      code: 4,
      stdout: 'é\né\n',
      stderr: expect.stringMatching(/^.*Reconnecting.\n.*You are locked\n$/),
    });
    const { query } = JSON.parse(requests[3].text);
    expect([query.tail, query.since, query.resume]).toEqual([
      undefined,
      LINE.time,
      [{ time: later.time, source: 'prod/shop/web-1/web', repeat: 1 }],
    ]);
  });

  it('says so when logs are cut off', async () => {
    answer = response => response.write(ndjson(LINE), () => response.destroy());
    const before = Date.now();
    expect(
      await periscope('logs --cluster prod -n shop --since 1h30m --json'),
    ).toEqual({
      code: 6,
      stdout: ndjson(LINE),
      stderr: expect.stringContaining('incomplete'),
    });
    const since =
      Date.parse(JSON.parse(requests[0].text).query.since) + 90 * 60_000;
    expect(since).toBeGreaterThanOrEqual(before);
    expect(since).toBeLessThanOrEqual(Date.now());
  });
});
