import { describeWith } from '@periscope/sandbox';
import fc from 'fast-check';
import { finished } from 'node:stream/promises';
import { user } from '../../__testUtils__/entities';
import {
  create,
  encodeRelease,
  recordSecret,
  releaseJson,
} from '../../__testUtils__/helm';
import { configMap } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

/** A multiple of three long, so that its base64 is the same wherever it stands alone. */
const VALUE = 'planted-value-7f3a9c1';
const RELEASE = 'sh.helm.release.v1.web.v1';
const SHOP = '/api/v1/namespaces/shop';
/** The finalizer keeps them through every deletion, and makes the server answer one with the object. */
const metadataOf = (name, labels = {}) => ({
  name,
  namespace: 'shop',
  labels,
  finalizers: ['example.com/keep'],
});
const SECRET = {
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: metadataOf('db'),
  stringData: { password: VALUE },
};
const HELM_RECORD = {
  apiVersion: 'v1',
  kind: 'ConfigMap',
  metadata: metadataOf(RELEASE, { owner: 'helm', name: 'web' }),
  data: { release: VALUE },
};
const MERGE = { 'content-type': 'application/merge-patch+json' };

const carriesValue = text => text.includes(VALUE) || text.includes(btoa(VALUE));

describeWith(
  ['cluster'],
  'what carries the values of a Secret or a Helm release',
  () => {
    const env = useSandboxPortal();
    let portal;

    const reveals = async reply =>
      portal.records(`verb=reveal&requestId=${reply.headers['audit-id']}`);

    beforeAll(async () => {
      await env.cluster.admin.apply(
        SECRET,
        HELM_RECORD,
        configMap('plain', { app: 'plain' }),
      );
      portal = await env.startPortal({
        entities: [user('barred', 'engineering')],
        policy: (name, permission) =>
          name === 'barred' && permission === 'periscope.reveal'
            ? 'DENY'
            : 'ALLOW',
      });
    });

    it.each([
      ['deletecollection', `${SHOP}/secrets?dryRun=All`, { method: 'DELETE' }],
      [
        'patch',
        `${SHOP}/secrets/db`,
        { method: 'PATCH', body: {}, headers: MERGE },
      ],
      ['delete', `${SHOP}/secrets/db?dryRun=All`, { method: 'DELETE' }],
      [
        'deletecollection',
        `${SHOP}/configmaps?dryRun=All`,
        { method: 'DELETE' },
      ],
      [
        'patch',
        `${SHOP}/configmaps/${RELEASE}`,
        { method: 'PATCH', body: {}, headers: MERGE },
      ],
      ['list', `${SHOP}/configmaps`, {}],
    ])(
      'needs the permission, and is found as a reveal and as a %s: %s',
      async (verb, path, options) => {
        const reply = await portal.proxy('writer', path, options);
        const requestId = reply.headers['audit-id'];
        expect(carriesValue(reply.text)).toBe(true);
        for (const filter of [
          'verb=reveal',
          `verb=${verb}`,
          'verb=reveal&actor=writer&namespace=shop',
        ]) {
          expect(await portal.records(filter)).toContainEqual(
            expect.objectContaining({ requestId, outcome: 'success' }),
          );
        }
        const denied = await portal.proxy('barred', path, options);
        expect(`${denied.status} ${denied.json.message}`).toMatch(
          /^403 .*periscope\.reveal/,
        );
      },
    );

    it('does not count a list of ConfigMaps that has no release', async () => {
      for (const as of ['writer', 'barred']) {
        const reply = await portal.proxy(
          as,
          `${SHOP}/configmaps?labelSelector=owner!%3Dhelm`,
        );
        expect([reply.text.includes('"plain"'), await reveals(reply)]).toEqual([
          true,
          [],
        ]);
      }
    });

    it('masks a release in the apply of a file that names its ConfigMap, in the drawer and in drift', async () => {
      const named = {
        ...HELM_RECORD,
        metadata: { name: RELEASE, namespace: 'shop' },
      };
      const manifest = JSON.stringify({ ...named, data: { release: 'other' } });
      await create(
        env.cluster,
        recordSecret(
          'thief',
          encodeRelease(releaseJson('thief', { manifest })),
        ),
      );
      const replies = await Promise.all([
        portal.call('writer', 'clusters/test/apply?dryRun=true', {
          body: { ...named, data: { more: '1' } },
        }),
        portal.call(
          'writer',
          `clusters/test/object?kind=ConfigMap&namespace=shop&name=${RELEASE}`,
        ),
        portal.call('writer', 'clusters/test/helm/releases/shop/thief/objects'),
      ]);
      expect(
        replies.map(({ status, text }) => [
          status,
          text.includes('<hidden'),
          carriesValue(text),
        ]),
      ).toEqual(Array(3).fill([200, true, false]));
    });

    it('has a reveal on record, whatever the method, path, query and body', async () => {
      const some = (...items) => fc.constantFrom(...items);
      const calls = fc.record({
        as: some('writer', 'writer', 'admin', 'barred'),
        method: some(
          'GET',
          'GET',
          'GET',
          'HEAD',
          'POST',
          'PUT',
          'PATCH',
          'DELETE',
        ),
        root: some(
          SHOP,
          SHOP,
          SHOP,
          SHOP,
          '/api/v1',
          '/api/v1/watch/namespaces/shop',
          '/api/v1/watch',
          '/%61pi/v1/namespaces/sh%6Fp',
        ),
        object: some(
          'secrets',
          'secrets/',
          'secrets/db',
          'secrets/db/',
          '%73ecrets/db',
          'Secrets/db',
          'secrets/db/status',
          'configmaps',
          'configmaps',
          `configmaps/${RELEASE}`,
          `configmaps/%73${RELEASE.slice(1)}`,
        ),
        query: fc.subarray(
          [
            'dryRun=All',
            'watch=true',
            'includeObject=Object',
            'pretty=true',
            'limit=9',
            'fieldSelector=metadata.name%3Ddb',
            'labelSelector=name',
            'labelSelector=owner+in+(x,helm)',
            'orphanDependents=true',
          ],
          { maxLength: 3 },
        ),
        accept: some(
          '*/*',
          'application/json',
          'application/yaml',
          'application/vnd.kubernetes.protobuf',
          'application/json;as=Table;v=v1;g=meta.k8s.io',
          'application/json;as=Table;v=v1;g=meta.k8s.io;q=0.1,application/json',
          'application/json;as=PartialObjectMetadata;v=v1;g=meta.k8s.io,application/json',
          'application/json;as=PartialObjectMetadataList;v=v1;g=meta.k8s.io,application/json',
        ),
        body: some(
          [],
          [],
          ['{}', 'merge-patch+json'],
          ['{}', 'strategic-merge-patch+json'],
          ['[]', 'json-patch+json'],
          ['{"dryRun":["All"]}', 'json'],
          ['dryRun: [All]', 'yaml'],
        ),
      });
      let carried = 0;
      const faults = [];
      const tryCall = async ({
        as,
        method,
        root,
        object,
        query,
        accept,
        body: [body, type],
      }) => {
        const path = `clusters/test/proxy${root}/${object}?${[...query, 'timeoutSeconds=1'].join('&')}`;
        const headers = {
          accept,
          ...(type && { 'content-type': `application/${type}` }),
        };
        // A watch that is cut off may not even begin.
        const response = await portal
          .stream(as, path, { method, headers, body })
          .catch(() => undefined);
        let text = '';
        if (response) {
          await finished(response.on('data', chunk => (text += chunk))).catch(
            () => {},
          );
        }
        if (carriesValue(text)) {
          carried++;
          if (as === 'barred' || (await reveals(response)).length === 0) {
            faults.push(`${as}: ${method} ${path} ${accept} ${body}`);
          }
        }
      };
      const all = await fc.sample(calls, {
        seed: Number(process.env.FUZZ_SEED ?? 18),
        numRuns: Number(process.env.FUZZ_RUNS ?? 600),
      });
      while (all.length > 0) {
        await Promise.all(all.splice(0, 40).map(tryCall));
      }
      expect(faults).toEqual([]);
      expect(carried).toBeGreaterThan(50);
    });
  },
);
