import { readManifest } from '@periscope/plugin-periscope-common';
import {
  CertificateAuthority,
  describeWith,
  freePort,
  repoPath,
  waitFor,
} from '@periscope/sandbox';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { cp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { workload } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const RBAC_CHART = repoPath('charts/periscope-rbac');
const AGENT_CHART = repoPath('charts/periscope-agent');
const KINDS = ['Deployment', 'StatefulSet', 'DaemonSet'];
const [ON_WORKLOAD, ON_PODS] = ['example.com/changed', 'example.com/checksum'];

/** A mutating webhook that gives two annotations a new value on each update. */
async function stamp(request, response) {
  const { apiVersion, kind, request: asked } = await json(request);
  const { metadata, spec } = asked.object;
  const patch = [
    ['/metadata', metadata, ON_WORKLOAD],
    ['/spec/template/metadata', spec.template.metadata, ON_PODS],
  ].map(([path, { annotations }, key]) => ({
    op: 'add',
    path: `${path}/annotations`,
    value: { ...annotations, [key]: randomUUID() },
  }));
  const answer = {
    uid: asked.uid,
    allowed: true,
    patchType: 'JSONPatch',
    patch: Buffer.from(JSON.stringify(patch)).toString('base64'),
  };
  response
    .setHeader('content-type', 'application/json')
    .end(JSON.stringify({ apiVersion, kind, response: answer }));
}

describeWith(['cluster'], "the charts' options", () => {
  const env = useSandboxPortal();
  const helm = (...args) => env.cluster.admin.helm(args);

  describe('tiers.triage.ignoredAnnotations', () => {
    let webhook;
    const restart = kind =>
      env.portal.call('triager', 'clusters/test/actions/restart', {
        body: { kind, namespace: 'shop', name: 'web' },
      });
    const tryPatch = (as, body) =>
      env.portal.proxy(
        as,
        '/apis/apps/v1/namespaces/shop/deployments/web?dryRun=All',
        {
          method: 'PATCH',
          headers: { 'content-type': 'application/merge-patch+json' },
          body,
        },
      );
    const ignore = (...ignoredAnnotations) =>
      env.installRbac({ tiers: { triage: { ignoredAnnotations } } });

    beforeAll(async () => {
      const ca = await CertificateAuthority.create('webhook');
      const port = await freePort();
      webhook = createServer(await ca.issue('webhook'), stamp);
      await once(webhook.listen(port, '127.0.0.1'), 'listening');
      const idle = KINDS.map(kind => workload(kind, 'web'));
      await env.cluster.admin.apply(...idle, {
        apiVersion: 'admissionregistration.k8s.io/v1',
        kind: 'MutatingWebhookConfiguration',
        metadata: { name: 'stamp' },
        webhooks: [
          {
            name: 'stamp.example.com',
            admissionReviewVersions: ['v1'],
            sideEffects: 'None',
            clientConfig: {
              url: `https://127.0.0.1:${port}`,
              caBundle: btoa(ca.cert),
            },
            // Or the Deployment's controller would start a rollout with each of its own updates.
            matchConditions: [
              {
                name: 'users',
                expression: "request.userInfo.username.startsWith('user:')",
              },
            ],
            rules: [
              {
                apiGroups: ['apps'],
                apiVersions: ['v1'],
                operations: ['UPDATE'],
                resources: KINDS.map(kind => `${kind.toLowerCase()}s`),
              },
            ],
          },
        ],
      });
      await waitFor('the webhook', async () => {
        const reply = await tryPatch('writer', {});
        return reply.json.metadata?.annotations?.[ON_WORKLOAD];
      });
    });
    afterAll(() => webhook?.close().closeAllConnections());

    it('is named by the denial, with the annotation that a webhook rewrote', async () => {
      const denial = async () => {
        const { status, json: body } = await restart('Deployment');
        expect(status).toBe(403);
        expect(body.error.message).toContain('tiers.triage.ignoredAnnotations');
        return body.error.message;
      };
      expect(await denial()).toContain(ON_WORKLOAD);
      await ignore(ON_WORKLOAD);
      expect(await denial()).toContain(ON_PODS);
    });

    it('lets triage restart, and change nothing else', async () => {
      await ignore(ON_WORKLOAD, ON_PODS);
      for (const kind of KINDS) {
        expect([kind, (await restart(kind)).status]).toEqual([kind, 200]);
      }
      const metadata = { annotations: { [`${ON_PODS}2`]: 'a' } };
      for (const body of [{ metadata }, { spec: { template: { metadata } } }]) {
        expect((await tryPatch('triager', body)).status).toBe(403);
      }
      const labels = { [ON_WORKLOAD]: 'a' };
      const { status, json: body } = await tryPatch('triager', {
        metadata: { labels, ...metadata },
      });
      expect([status, body.message]).toEqual([
        403,
        expect.stringMatching(/That needs the write tier\.$/),
      ]);
    });

    it.each([
      ["a'] || true || ['", 'ignoredAnnotations'],
      ['example.com/*', 'ignoredAnnotations'],
      ['container.apparmor.security.beta.kubernetes.io/web', 'confine'],
    ])('rejects %s', async (key, why) => {
      const value = `tiers.triage.ignoredAnnotations=${JSON.stringify([key])}`;
      await expect(
        helm('template', RBAC_CHART, `--set-json=${value}`),
      ).rejects.toThrow(why);
    });
  });

  describe("the agent's runAsUser", () => {
    const REQUIRED =
      '--set=portalUrl=https://backstage.example.com,cluster=test,nodeLogs.enabled=true';
    const seccompProfile = { type: 'RuntimeDefault' };
    const contextsIn = manifest =>
      ['Deployment', 'DaemonSet'].map(
        kind =>
          readManifest(manifest).documents.find(d => d.object?.kind === kind)
            .object.spec.template.spec.securityContext,
      );
    const rendered = async (...args) =>
      contextsIn(await helm('template', AGENT_CHART, REQUIRED, ...args));
    const asUser = runAsUser => [
      { runAsNonRoot: true, runAsUser, runAsGroup: 1000, seccompProfile },
      { runAsNonRoot: true, runAsUser, runAsGroup: 0, seccompProfile },
    ];

    it('is 1000 by default, or the ID in a values file', async () => {
      expect(await rendered()).toEqual(asUser(1000));
      const file = join(env.cluster.dir, 'values.yaml');
      await writeFile(file, 'runAsUser: 1000660000');
      const manifest = await helm(
        'template',
        AGENT_CHART,
        REQUIRED,
        '-f',
        file,
      );
      expect(manifest.match(/runAsUser: 1000660000\n/g)).toHaveLength(2);
    });

    it('is left to the cluster with auto, unless the reader must be root', async () => {
      expect(await rendered('--set=runAsUser=auto')).toEqual([
        { runAsNonRoot: true, seccompProfile },
        { runAsNonRoot: true, runAsGroup: 0, seccompProfile },
      ]);
      expect(
        await rendered('--set=runAsUser=auto,nodeLogs.runAsRoot=true'),
      ).toEqual([
        { runAsNonRoot: true, seccompProfile },
        { runAsNonRoot: false, runAsUser: 0, runAsGroup: 0, seccompProfile },
      ]);
    });

    it.each(['0', 'nobody'])('rejects %s', async user => {
      await expect(rendered(`--set=runAsUser=${user}`)).rejects.toThrow(
        'runAsUser',
      );
    });

    it('is 1000 after an upgrade that reuses the values of a chart without it', async () => {
      const older = join(env.cluster.dir, 'older-chart');
      await cp(AGENT_CHART, older, { recursive: true });
      await rm(join(older, 'templates'), { recursive: true });
      const file = join(older, 'values.yaml');
      const values = await readFile(file, 'utf8');
      await writeFile(file, values.replace(/^runAsUser:.*/m, ''));
      await helm('install', 'agent', older, '-n=periscope', REQUIRED);
      const { manifest } = JSON.parse(
        await helm(
          ...['upgrade', 'agent', AGENT_CHART, '-n=periscope'],
          ...['--reuse-values', '--dry-run=server', '--output=json'],
        ),
      );
      expect(contextsIn(manifest)).toEqual(asUser(1000));
    });
  });
});
