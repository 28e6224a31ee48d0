import { describeWith } from '@periscope/sandbox';
import * as fc from 'fast-check';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import {
  create,
  encodeRelease,
  helmOn,
  recordSecret,
  releaseJson,
  SHOP_CHART,
  writeChart,
} from '../../__testUtils__/helm';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

describeWith(['cluster'], 'Helm releases, judged by real Helm', () => {
  const sandbox = useSandboxPortal();
  const get = async (path: string) => {
    const reply = await sandbox.portal.call(
      'writer',
      `clusters/test/helm/releases${path}`,
    );
    expect(reply.status === 200 || reply.text).toBe(true);
    return reply.json;
  };
  let chart: string;
  beforeAll(async () => {
    chart = await writeChart(sandbox.cluster, 'shop-app', {
      ...SHOP_CHART,
      'charts/cache/Chart.yaml': {
        apiVersion: 'v2',
        name: 'cache',
        version: '0.1.0',
      },
      'charts/cache/values.yaml': 'size: 3',
    });
  });

  describe.each(['secret', 'configmap'])('in a %s', driver => {
    const name = `in-${driver}`;
    const helm = (line: string) =>
      helmOn(sandbox.cluster, driver)(`${line} --namespace=shop`);
    const listed = async () =>
      (await get('?namespace=shop')).items.find(item => item.name === name);
    const asHelmLists = release => ({
      name: release.name,
      namespace: release.namespace,
      revision: String(release.revision),
      status: release.status,
      chart: `${release.chart}-${release.chartVersion}`,
      app_version: release.appVersion,
      updated: release.updated,
    });
    const helmsRow = async () => {
      const [row] = JSON.parse(
        await helm(`list --filter=^${name}$ --output=json`),
      );
      const [date, time, zone] = row.updated.split(' ');
      return {
        ...row,
        updated: new Date(`${date}T${time}${zone}`).toISOString(),
      };
    };

    it('lists what helm list does after an install, an upgrade, a failed upgrade and a rollback', async () => {
      const steps = [
        () => helm(`install ${name} ${chart}`),
        () =>
          helm(
            `upgrade ${name} ${chart} --set=replicas=2,extra.drop=null,list={c},big=9007199254740993,cache.size=4`,
          ),
        () =>
          expect(
            helm(`upgrade ${name} ${chart} --set=replicas=-1`),
          ).rejects.toThrow('UPGRADE FAILED'),
        () => helm(`rollback ${name} 2`),
      ];
      const seen = [];
      for (const step of steps) {
        await step();
        const release = await listed();
        expect(asHelmLists(release)).toEqual(await helmsRow());
        seen.push([release.revision, release.status, release.driver]);
      }
      expect(seen).toEqual([
        [1, 'deployed', driver],
        [2, 'deployed', driver],
        [3, 'failed', driver],
        [4, 'deployed', driver],
      ]);
    });

    it('gives the history that helm history does, in pages', async () => {
      const first = await get(`/shop/${name}/history?limit=3`);
      const second = await get(
        `/shop/${name}/history?limit=3&cursor=${first.nextCursor}`,
      );
      expect([first.revisions, second.nextCursor]).toEqual([
        [4, 3, 2, 1],
        undefined,
      ]);
      const history = JSON.parse(await helm(`history ${name} --output=json`));
      expect([...first.items, ...second.items].reverse()).toMatchObject(
        history.map(row => ({
          revision: row.revision,
          status: row.status,
          chartVersion: row.chart.replace('shop-app-', ''),
          appVersion: row.app_version,
          description: row.description,
          updated: new Date(row.updated).toISOString(),
        })),
      );
    });

    it.each([1, 2, 3, 4])(
      'gives what helm get prints of revision %d',
      async revision => {
        const printed = (what: string) =>
          helm(`get ${what} ${name} --revision=${revision}`);
        const release = await get(
          `/shop/${name}?revision=${revision}&reveal=true`,
        );
        expect(release.values).toEqual(
          JSON.parse(await printed('values --output=json')) ?? {},
        );
        expect(release.mergedValues).toEqual(
          JSON.parse(await printed('values --all --output=json')),
        );
        expect(`${release.manifest}\n`).toBe(await printed('manifest'));
        expect(await printed('notes')).toBe(`NOTES:\n${release.notes}\n`);
        expect(await printed('hooks')).toContain(release.hooks[0].manifest);
        expect(release.hooks).toMatchObject([
          {
            name: `${name}-hook`,
            kind: 'ConfigMap',
            events: ['post-install', 'post-upgrade'],
            weight: 5,
          },
        ]);
      },
    );

    it('gives a rollback command that works', async () => {
      const { rollbackCommand } = (await get(`/shop/${name}/history`)).items.at(
        -1,
      );
      const [, setting = 'secret', line] = rollbackCommand.match(
        /^(?:HELM_DRIVER=(\w+) )?helm (.*)$/,
      );
      await helmOn(sandbox.cluster, setting)(line);
      expect(await get(`/shop/${name}`)).toMatchObject({
        revision: 5,
        description: 'Rollback to 1',
        values: {},
      });
    });

    it('lists a release that was uninstalled with its history kept', async () => {
      await helm(`uninstall ${name} --keep-history`);
      expect(await listed()).toMatchObject({ status: 'uninstalled' });
      expect(asHelmLists(await listed())).toEqual(await helmsRow());
    });
  });

  it('merges generated values with defaults as helm get values --all does', async () => {
    const { map } = fc.letrec(tie => ({
      map: fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('value'), {
        noNullPrototype: true,
      }),
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(null, 1, 'x', false, [], [{ a: null }]),
        tie('map'),
        tie('map'),
      ),
    }));
    const pairs = await fc.sample(fc.tuple(map, map), {
      seed: 5,
      numRuns: 1500,
    });
    // Many cases below the top level of one release, and some at the top of releases of their own.
    const nested = [0, 1].map(side =>
      Object.fromEntries(pairs.map((pair, i) => [`case${i}`, pair[side]])),
    );
    const cases = [nested, ...pairs.slice(0, 25)];
    await sandbox.cluster.admin.kubectl(['create', 'namespace', 'merges']);
    await create(
      sandbox.cluster,
      ...cases.map(([values, config], i) => {
        const release = releaseJson(`m${i}`, {
          config,
          chart: { metadata: { name: 'm' }, values },
        });
        return recordSecret(`m${i}`, encodeRelease(release), {
          namespace: 'merges',
        });
      }),
    );
    for (const i of cases.keys()) {
      const printed = await helmOn(sandbox.cluster)(
        `get values m${i} --all --output=json --namespace=merges`,
      );
      expect((await get(`/merges/m${i}`)).mergedValues).toEqual(
        JSON.parse(printed),
      );
    }
  });

  it("reads Helm 3's spelling of a record, and one that is not gzipped", async () => {
    const helm = helmOn(sandbox.cluster);
    const file = join(sandbox.cluster.dir, 'values.json');
    await writeFile(file, '{"greeting":"grüß dich 😀"}');
    await helm(
      `install older ${chart} --namespace=shop --server-side=false --values=${file}`,
    );
    const record = 'secret/sh.helm.release.v1.older.v1';
    const { admin } = sandbox.cluster;
    const stored = await admin.kubectl([
      'get',
      record,
      '-n',
      'shop',
      '-o',
      'jsonpath={.data.release}',
    ]);
    const release = JSON.parse(
      gunzipSync(Buffer.from(atob(stored), 'base64')).toString(),
    );
    // Helm 3 writes "" for a time that it does not have, and knows no apply method.
    delete release.apply_method;
    release.info.deleted = '';
    release.hooks[0].last_run = { started_at: '', completed_at: '', phase: '' };
    const stringData = {
      release: Buffer.from(JSON.stringify(release)).toString('base64'),
    };
    await admin.kubectl([
      'patch',
      record,
      '-n',
      'shop',
      '--patch',
      JSON.stringify({ stringData }),
    ]);

    const ours = await get('/shop/older?reveal=true');
    expect(ours.values).toEqual({ greeting: 'grüß dich 😀' });
    expect(`${ours.manifest}\n`).toBe(
      await helm('get manifest older --namespace=shop'),
    );
  });
});
