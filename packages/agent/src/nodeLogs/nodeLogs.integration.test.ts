import {
  CertificateAuthority,
  describeWith,
  freePort,
  installPeriscopeRbac,
  ripgrepPath,
  startTestCluster,
  waitFor,
} from '@periscope/sandbox';
import fc from 'fast-check';
import { once } from 'node:events';
import { glob, mkdir, realpath, writeFile } from 'node:fs/promises';
import { createServer, get } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ApiServer } from '../cluster/ApiServer';
import { arbitraryLines, recordsOf, timeAt } from './__testUtils__/storedLogs';
import { Reviews } from './access/Reviews';
import { logHandler } from './logHandler';
import { READER_NAME } from './protocol';
import { Ripgrep } from './search/Ripgrep';

jest.mock('../log', () => ({ ...jest.requireActual('../log'), log() {} }));

const LIFE_MS = 1000;
const USER = {
  'impersonate-user': 'user:default/reader',
  'impersonate-group': ['periscope-tier:read'],
};

describeWith(['cluster'], 'a node log reader', () => {
  let sandbox;
  let server;
  let target;
  let pod;
  let api;
  const tokens = {};
  const kubectl = line => sandbox.cluster.admin.kubectl(line.split(' '));
  const tokenOf = async (account, flags = ` --audience=${READER_NAME}`) =>
    `Bearer ${(await kubectl(`-n=periscope create token ${account}${flags}`)).trim()}`;
  const letReview = () =>
    kubectl(
      'create clusterrolebinding reviews --clusterrole=system:auth-delegator --serviceaccount=periscope:reader',
    );

  async function open(headers, query = {}, namespace = 'shop') {
    const parameters = { uid: pod.uid, container: 'quiet', run: 0, ...query };
    const path = `/api/v1/namespaces/${namespace}/pods/quiet/log?${new URLSearchParams(parameters)}`;
    return (await once(get({ ...target, path, headers }), 'response'))[0];
  }
  async function ask(...request) {
    const response = await open(...request);
    return { status: response.statusCode, body: await text(response) };
  }
  const asUser = (more = {}) => ({
    authorization: tokens.bridge,
    ...USER,
    ...more,
  });
  const untilStatus = (status, ...request) =>
    waitFor(
      `a ${status}`,
      async () => {
        const answer = await ask(...request);
        return answer.status === status && answer;
      },
      { timeoutMs: 10_000 },
    );
  const errorResponse = (status, message) => ({
    status,
    body: expect.stringMatching(message),
  });

  beforeAll(async () => {
    sandbox = await startTestCluster();
    const { cluster } = sandbox;
    await kubectl('-n=shop run quiet --image=idle');
    await kubectl('-n=periscope create serviceaccount reader');
    await letReview();
    await kubectl('-n=shop wait --for=condition=Ready pod/quiet');
    const files = glob(`${cluster.dir}/nodes/*/pods/shop_quiet_*/quiet/0.log`);
    const [file] = await Array.fromAsync(files);
    pod = { file, uid: /quiet_([^/]+)/.exec(file)[1] };
    await writeFile(file, `${timeAt(0)} stdout F private\n`);

    const account = join(cluster.dir, 'account');
    await mkdir(account);
    await writeFile(join(account, 'namespace'), 'periscope');
    await writeFile(join(account, 'ca.crt'), cluster.ca);
    await writeFile(
      join(account, 'token'),
      (await tokenOf('reader', '')).slice(7),
    );
    api = new ApiServer(account, {
      KUBERNETES_SERVICE_HOST: '127.0.0.1',
      KUBERNETES_SERVICE_PORT: `${cluster.ports.apiServer}`,
    });
    const ca = await CertificateAuthority.create('readers');
    target = { host: '127.0.0.1', port: await freePort(), ca: ca.cert };
    server = createServer(
      await ca.issue('reader'),
      logHandler(new Reviews(api, LIFE_MS), {
        roots: { pods: await realpath(join(file, '../../..')) },
        ripgrep: await Ripgrep.find(await ripgrepPath()),
      }),
    ).listen(target.port, target.host);
    tokens.bridge = await tokenOf('periscope-bridge');
    tokens.nobody = await tokenOf('reader');
    await untilStatus(200, asUser());
  });

  afterAll(async () => {
    server?.close().closeAllConnections();
    await sandbox?.stop();
  });

  it('serves a user who may read the log, and keeps the decisions', async () => {
    const reviews = jest.spyOn(api, 'json');
    const answers = await Promise.all(
      Array.from({ length: 10 }, () => ask(asUser())),
    );
    expect(answers[9]).toEqual({
      status: 200,
      body: `#{"bytes":48,"lastTime":"${timeAt(0)}"}\n${timeAt(0)} private\n`,
    });
    expect(reviews.mock.calls.length).toBeLessThanOrEqual(8);
    reviews.mockRestore();
  });

  it('answers 401 for no token, a made-up one, and one for another audience', async () => {
    for (const headers of [
      USER,
      asUser({ authorization: 'Bearer made-up' }),
      asUser({ authorization: await tokenOf('periscope-bridge', '') }),
    ]) {
      expect(await ask(headers)).toEqual(errorResponse(401, /token/));
    }
  });

  it('answers 403 if the caller may not act as the user, or the user may not read', async () => {
    expect(await ask(asUser({ authorization: tokens.nobody }))).toEqual(
      errorResponse(403, /cannot impersonate resource \\"users/),
    );
    const groups = ['periscope-tier:read', 'unlisted'];
    expect(await ask(asUser({ 'impersonate-group': groups }))).toEqual(
      errorResponse(403, /groups \\"unlisted\\" is forbidden/),
    );
    expect(await ask(asUser({ 'impersonate-group': [] }))).toEqual(
      errorResponse(
        403,
        /user:default\/reader\\" cannot get resource \\"pods\/log/,
      ),
    );
    // Without impersonation, the caller itself needs the permission.
    expect(await ask({ authorization: tokens.bridge })).toEqual(
      errorResponse(403, /periscope-bridge\\" cannot get resource/),
    );
    const controller = { 'impersonate-user': 'system:kube-controller-manager' };
    expect(await ask(asUser(controller))).toEqual(
      errorResponse(403, /system:/),
    );
    expect(await ask(asUser({ 'impersonate-uid': '1' }))).toEqual(
      errorResponse(400, /no other such header/),
    );
  });

  it('cuts an open stream when the permission is removed, and serves no pod under another namespace’s permission', async () => {
    await kubectl(
      '-n=default create rolebinding own --clusterrole=view --serviceaccount=periscope:reader',
    );
    const headers = { authorization: tokens.nobody };
    await untilStatus(404, headers, {}, 'default');
    expect((await ask(headers)).status).toBe(403);

    await kubectl(
      '-n=shop create rolebinding own --clusterrole=view --serviceaccount=periscope:reader',
    );
    await untilStatus(200, headers);
    const end = text(await open(headers, { follow: true })).catch(e => e.code);
    await kubectl('-n=shop delete rolebinding own');
    expect(await end).toBe('ECONNRESET');
  });

  it('answers 500, and cuts what is open, when it may not make reviews', async () => {
    const stream = await open(asUser(), { follow: true });
    const end = text(stream).catch(error => error.code);
    await kubectl('delete clusterrolebinding reviews');
    expect(await end).toBe('ECONNRESET');
    expect(await untilStatus(500, asUser())).toEqual(
      errorResponse(500, /Cannot review access: the API server answered 403/),
    );
    await letReview();
    await untilStatus(200, asUser());
  });

  it('goes by constrained impersonation', async () => {
    await installPeriscopeRbac(sandbox.cluster.admin, sandbox.tokenFile, {
      constrainedImpersonation: { enabled: true },
      'tiers.read.namespaces': ['shop'],
      ...Object.fromEntries(
        ['triage', 'write', 'maintain', 'admin'].map(tier => [
          `tiers.${tier}.enabled`,
          false,
        ]),
      ),
    });
    // Until the cached decision about the old role expires, the user is denied rather than the caller.
    const denied = await waitFor('the caller to be denied', async () => {
      const answer = await ask(asUser(), {}, 'kube-public');
      return answer.body.includes('impersonate') && answer;
    });
    expect(denied).toEqual(
      errorResponse(403, /cannot impersonate-on:user-info:get/),
    );
    await untilStatus(200, asUser());
  });

  it('gives what the kubelet’s own code does, for CRI and Docker files', async () => {
    const logs = await fc.sample(arbitraryLines, { seed: 10, numRuns: 12 });
    for (const [n, lines] of logs.entries()) {
      // The kubelet's tail may begin within a line, which ours does too.
      const query = [
        {},
        { tailLines: 7 },
        { sinceTime: '2026-03-05T10:00:09Z' },
      ][n % 3];
      const records = recordsOf(lines, n % 2 ? 'cri' : 'docker');
      await writeFile(pod.file, Buffer.concat(records));
      const { body } = await ask(asUser(), query);
      expect(body.replace(/^#.*\n/, '')).toBe(
        await kubectl(
          `get --raw /api/v1/namespaces/shop/pods/quiet/log?${new URLSearchParams({ timestamps: true, ...query })}`,
        ),
      );
    }
  });

  it('answers 500 when the API server is down', async () => {
    await sandbox.cluster.stopApiServer();
    expect(await untilStatus(500, asUser())).toEqual(
      errorResponse(500, /Cannot review access/),
    );
  });
});
