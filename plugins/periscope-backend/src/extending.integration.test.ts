import { describeWith, freePort, waitFor } from '@periscope/sandbox';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import {
  documentedModule,
  documentedTypeErrors,
} from './__testUtils__/documentedModule';
import { useSandboxPortal } from './__testUtils__/useSandboxPortal';

const PAGE = 'docs/reference/extending.md';
const SHOP = '/api/v1/namespaces/shop';

it(`type-checks the examples of ${PAGE}`, () => {
  expect(
    documentedTypeErrors(PAGE, ['A group resolver', 'An audit sink']),
  ).toEqual([]);
}, 120_000);

describeWith(['cluster'], `the examples of ${PAGE}`, () => {
  const env = useSandboxPortal();
  let server;
  let url;
  /** Gives the mock service's answer to a request's body, or nothing for an outage. */
  let answer;

  beforeAll(async () => {
    const port = await freePort();
    url = `http://127.0.0.1:${port}`;
    server = createServer(async (request, response) => {
      const body = answer(await text(request));
      response.writeHead(body ? 200 : 503).end(JSON.stringify(body));
    }).listen(port, '127.0.0.1');
  });
  afterAll(() => server.close().closeAllConnections());

  it('gives whoever is on call a tier, and denies calls while the schedule is down', async () => {
    const portal = await env.startPortal({
      features: [documentedModule(PAGE, 'A group resolver')],
      config: { onCall: { url } },
      authorization: { groupTiers: { 'on-call': 'triage' } },
    });
    answer = () => ({ users: ['user:default/outsider'] });
    const reply = await portal.proxy('outsider', `${SHOP}/pods`);
    expect((await env.apiEventOf(reply)).impersonatedUser.groups).toContain(
      'periscope-tier:triage',
    );
    expect((await portal.proxy('reader', `${SHOP}/pods`)).status).toBe(403);

    answer = () => undefined;
    const { status, json } = await portal.proxy('writer', `${SHOP}/pods`);
    expect(status).toBe(503);
    expect(json.message).toContain('the group resolver "on-call"');
  });

  it("sends a SIEM what happened during its outage, without a Secret's value", async () => {
    const portal = await env.startPortal({
      features: [documentedModule(PAGE, 'An audit sink')],
      config: { siem: { url } },
    });
    const value = 'a-value-for-no-sink';
    let rejected = 0;
    answer = () => void rejected++;
    const created = await portal.proxy('writer', `${SHOP}/secrets`, {
      body: { metadata: { name: 'pin' }, stringData: { pin: value } },
    });
    expect(created.status).toBe(201);
    const revealed = await portal.proxy('writer', `${SHOP}/secrets/pin`);
    expect(revealed.text).toContain(btoa(value));
    await waitFor('a rejected delivery', async () => rejected > 0);

    let received = '';
    answer = body => (received += body);
    const lines = () => received.split('\n').filter(Boolean);
    await waitFor('the records', async () => lines().length >= 4);
    const records = lines().map(line => JSON.parse(line).record);
    expect(records.map(r => `${r.verb} ${r.name} ${r.outcome}`)).toEqual([
      'create pin pending',
      'create pin success',
      'reveal pin pending',
      'reveal pin success',
    ]);
    expect(records[1].requestId).toBe((await env.apiEventOf(created)).auditID);
    expect(received).not.toContain(value);
    expect(received).not.toContain(btoa(value));
  });
});
