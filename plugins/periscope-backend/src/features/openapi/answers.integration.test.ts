import { describeWith, waitFor } from '@periscope/sandbox';
import {
  faultsOf,
  faultsOfQuery,
  faultsOfReply,
  OPERATIONS,
  queryParametersOf,
} from '../../__testUtils__/described';
import { ask, RULE } from '../../__testUtils__/elevation';
import { user } from '../../__testUtils__/entities';
import { helmOn, SHOP_CHART, writeChart } from '../../__testUtils__/helm';
import {
  CHECKOUT_LABELS,
  configMap,
  containers,
  pod,
} from '../../__testUtils__/manifests';
import { startQuietPod } from '../../__testUtils__/podLogs';
import { execPath, ShellClient } from '../../__testUtils__/ShellClient';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import description from './openapi.json';

const TEST = 'clusters/test';
const CHECKOUT = 'entities/component/default/checkout';
const RELEASE = `${TEST}/helm/releases/shop/store`;
const MAPS = `${TEST}/proxy/api/v1/namespaces/shop/configmaps`;
const STORE = { kind: 'Deployment', namespace: 'shop', name: 'store' };
const STORE_QUERY = new URLSearchParams(STORE);
const FILE = [configMap('a'), { ...configMap('b'), dta: 1 }]
  .map(object => JSON.stringify(object))
  .join('\n---\n');

/** In the order in which they are made, by `admin` unless they say. `:grant` and the like stand for real ids. */
const CALLS = [
  ['getDescription', 'openapi.json'],
  ['whoAmI', 'whoami'],
  ['getMyAccess', `${TEST}/access`],
  [
    'getAccessMatrix',
    `${TEST}/access/matrix?namespace=shop`,
    { as: 'triager' },
  ],
  ['whoCan', `${TEST}/rbac/who-can?verb=get&resource=secrets`],
  [
    'getRolesOfSubject',
    `${TEST}/rbac/roles?kind=Group&name=periscope-tier:read`,
  ],
  ['reviewRbac', `${TEST}/rbac/review?bootstrap=true`],
  [
    'askForGrant',
    'borrow/grants',
    {
      as: 'requester',
      body: { cluster: 'test', tier: 'write', seconds: 60, reason: 'A fix' },
    },
  ],
  ['takeGrantStep', 'borrow/grants/:grant/approve', { body: { note: 'Go' } }],
  ['getGrant', 'borrow/grants/:grant'],
  ['listGrants', 'borrow/grants?limit=1'],
  ['getBorrowStatus', 'borrow', { as: 'reader' }],
  ['listClusters', 'clusters', { as: 'reader' }],
  ['diagnoseCluster', `${TEST}/diagnosis?namespace=shop`],
  ['getClusterOverview', `${TEST}/overview`],
  ['listKinds', `${TEST}/kinds`],
  ['mintAgentToken', 'clusters/far/agent/token'],
  ['getAgent', 'clusters/far/agent'],
  ['revokeAgent', 'clusters/far/agent/revoke'],
  ['proxyPost', MAPS, { body: configMap('proxied') }],
  ['proxyGet', MAPS],
  ['proxyHead', `${TEST}/proxy/healthz`],
  ['proxyPut', `${MAPS}/proxied`, { body: configMap('proxied') }],
  [
    'proxyPatch',
    `${MAPS}/proxied`,
    { body: {}, headers: { 'content-type': 'application/merge-patch+json' } },
  ],
  ['proxyDelete', `${MAPS}/proxied`],
  ['listServiceWorkloads', `${CHECKOUT}/workloads`],
  ['listObjects', `${TEST}/objects?kind=Namespace`],
  ['getObject', `${TEST}/object?${STORE_QUERY}`],
  ['getObject', `${TEST}/object?kind=Secret&namespace=shop&name=store`],
  ['explainProblem', `${TEST}/problem?kind=Pod&namespace=shop&name=broken`],
  ['explainProblem', `${TEST}/problem?kind=Pod&namespace=shop&name=web`],
  ['listServiceProblems', `${CHECKOUT}/problems?cluster=test`],
  ['listProblems', `${TEST}/problems?namespace=shop`],
  ['runAction', `${TEST}/actions/scale`, { body: { ...STORE, replicas: 0 } }],
  ['runAction', `${TEST}/actions/restart`, { body: STORE }],
  ['getServiceTimeline', `${CHECKOUT}/timeline?from=2026-01-01`],
  ['getTimeline', `${TEST}/timeline?namespace=shop`],
  [
    'runAction',
    `${TEST}/actions/reveal`,
    { body: { ...STORE, kind: 'Secret', key: 'password' } },
  ],
  ['listRevisions', `${TEST}/revisions?${STORE_QUERY}`],
  ['readLogs', `${TEST}/logs?namespace=shop&pod=web&grep=ell&tail=5`],
  ['readLogs', `${TEST}/logs?namespace=shop&pod=web&format=text`],
  ['readServiceLogs', `${CHECKOUT}/logs?ignoreCase=true`],
  [
    'readLogsForViewer',
    'logs',
    { body: { subject: { entityRef: 'checkout' }, query: { tail: 5 } } },
  ],
  ['getShellOptions', `${TEST}/shell?namespace=shop&name=web`],
  ['listSessions', 'shell/sessions'],
  ['endSession', 'shell/sessions/:session'],
  [
    'createLock',
    'locks',
    {
      as: 'auditor',
      body: { subject: 'nobody', reason: 'Left', seconds: 600 },
    },
  ],
  ['listLocks', 'locks', { as: 'auditor' }],
  ['deleteLock', 'locks/:lock', { as: 'auditor' }],
  ['getRecording', 'shell/recordings/:recording'],
  ['getRecording', 'shell/recordings/:recording?format=cast'],
  ['apply', `${TEST}/apply?dryRun=true&force=0,1`, { body: FILE }],
  [
    'apply',
    `${TEST}/apply`,
    { body: configMap('a'), headers: { accept: 'application/x-ndjson' } },
  ],
  ['listServiceReleases', `${CHECKOUT}/helm`],
  ['listReleases', `${TEST}/helm/releases?limit=10`],
  ['getRelease', `${RELEASE}?revision=1`],
  ['getReleaseHistory', `${RELEASE}/history`],
  ['getReleaseObjects', `${RELEASE}/objects`],
  ['diffReleases', `${RELEASE}/diff?from=1&to=2`],
  ['exportRecords', 'audit/export', { as: 'auditor' }],
  ['exportRecords', 'audit/export?format=csv', { as: 'auditor' }],
  ['listRecords', 'audit?group=apply&limit=1000', { as: 'auditor' }],
  ['countRecords', 'audit/histogram?from=2026-01-01', { as: 'auditor' }],
  ['verifyHistory', 'audit/verify', { as: 'auditor', body: {} }],
  ['getAuditStatus', 'audit/status', { as: 'auditor' }],
].map(([id, path, options]) => ({
  id,
  path,
  operation: OPERATIONS.find(({ operationId }) => operationId === id),
  as: 'admin',
  ...options,
}));

const OWN_CALLS = CALLS.filter(({ id }) => !id.startsWith('proxy'));
const jsonBodyOf = operation =>
  operation.requestBody?.content['application/json']?.schema;

/** A route that is sent an unknown key lists those that its schema has. */
const keysAllowedBy = ({ text }) =>
  text.match(/unknown key unheardOf \(allowed: ([^)]*)\)/)?.[1].match(/\w+/g) ??
  [];

describeWith(['cluster'], 'the routes, against their description', () => {
  const env = useSandboxPortal();
  const ids = {};
  let portal;

  const send = ({ as, path, operation: { method }, body, headers }) =>
    portal.call(
      as,
      path.replace(/:(grant|recording|session|lock)/, (_, name) => ids[name]),
      { method, body, headers },
    );

  beforeAll(async () => {
    const { cluster } = env;
    portal = await env.startPortal({
      clusters: [{ name: 'far', backend: 'agent' }],
      elevation: { rules: [RULE] },
      entities: [user('requester', 'viewers')],
    });
    await cluster.admin.apply(
      pod('broken', { containers: containers('missing') }),
    );
    const chart = await writeChart(cluster, 'shop', SHOP_CHART);
    const install = `upgrade --install store ${chart} -n shop --set service=checkout`;
    await helmOn(cluster)(install);
    await helmOn(cluster)(`${install},greeting=hi`);
    const log = await startQuietPod(cluster, 'web', CHECKOUT_LABELS);
    await log.write(new Date().toISOString(), 'hello');
    const shell = await ShellClient.open(
      portal,
      'admin',
      execPath(['echo', 'hi']),
    );
    await shell.records();
    ids.recording = shell.id;
    ids.grant = (await ask(portal, 'reader')).json.id;
    await waitFor('the pod to fail', async () => {
      const path = `${TEST}/problem?kind=Pod&namespace=shop&name=broken`;
      return (await portal.call('admin', path)).json?.summary;
    });
    ids.session = (
      await ShellClient.open(portal, 'admin', execPath(['cat']))
    ).id;
  });

  it('calls every operation', () => {
    expect(new Set(CALLS.map(({ id }) => id))).toEqual(
      new Set(OPERATIONS.map(({ operationId }) => operationId)),
    );
  });

  it.each(CALLS)('$id takes and answers as described: $path', async call => {
    const { operation, path, body } = call;
    const [route, query = ''] = path.split('?');
    const pattern = operation.path
      .replace('{path}', '.+')
      .replace(/\{\w+\}/g, '[^/]+');
    expect(`/${route}`).toMatch(RegExp(`^${pattern}$`));
    expect(faultsOfQuery(operation, query)).toEqual([]);
    expect(faultsOf(jsonBodyOf(operation) ?? {}, body)).toEqual([]);

    const reply = await send(call);
    if (call.id === 'createLock') {
      ids.lock = reply.json.id;
    }
    expect(`${reply.status} ${reply.text}`).toMatch(
      // Kubernetes' own statuses are left to it.
      RegExp(
        `^${call.id === 'proxyPost' ? 201 : Object.keys(operation.responses)[0]} `,
      ),
    );
    expect(faultsOfReply(operation, reply)).toEqual([]);
  });

  it('describes the query parameters that each route says it takes', async () => {
    for (const call of OWN_CALLS.filter(({ id }) => id !== 'listClusters')) {
      const path = `${call.path.split('?')[0]}?unheardOf=1`;
      const described = queryParametersOf(call.operation).map(p => p.name);
      expect([
        call.id,
        ...keysAllowedBy(await send({ ...call, path })),
      ]).toEqual([call.id, ...described]);
    }
  });

  it('ignores unknown query parameters of the list of clusters, as released', async () => {
    const { status, json } = await portal.call('admin', 'clusters?unheardOf=1');
    expect([status, json.items.length > 0]).toEqual([200, true]);
  });

  it('describes the keys that each route says its body takes', async () => {
    for (const call of CALLS.filter(({ operation }) => jsonBodyOf(operation))) {
      const schema = jsonBodyOf(call.operation);
      const { properties } =
        schema.anyOf?.find(({ title }) => call.path.endsWith(title)) ?? schema;
      const reply = await send({ ...call, body: { unheardOf: 1 } });
      expect([call.id, ...keysAllowedBy(reply)]).toEqual([
        call.id,
        ...Object.keys(properties),
      ]);
    }
  });

  it('needs a token everywhere, and fails as described', async () => {
    for (const call of CALLS) {
      const unsigned = await send({ ...call, as: undefined });
      const outside = await send({ ...call, as: 'outsider' });
      expect([
        `${call.id} ${unsigned.status}`,
        ...faultsOfReply(call.operation, unsigned),
        ...(outside.status < 400 ? [] : faultsOfReply(call.operation, outside)),
      ]).toEqual([`${call.id} 401`]);
    }
  });

  it('serves the description itself', async () => {
    expect((await portal.call('outsider', 'openapi.json')).json).toEqual(
      description,
    );
  });
});
