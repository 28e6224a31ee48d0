import { mockCredentials } from '@backstage/backend-test-utils';
import {
  ChildProgram,
  describeWith,
  freePort,
  startPostgres,
  waitFor,
} from '@periscope/sandbox';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { clusterEntity } from '../../__testUtils__/entities';
import { configMap } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { PENDING_FOR_MS } from './auditEntries';

const IS_FULL = process.env.PERISCOPE_CRASH_TEST === 'full';
const [WRITES, KILLS] = IS_FULL ? [5000, 4] : [900, 1];
const CLIENTS = 50;

describeWith(['cluster', 'postgres'], 'two replicas that crash', () => {
  const env = useSandboxPortal();
  const programs = [];
  let postgres;
  let options;
  let total = Infinity;

  const call = (port, path, body) =>
    fetch(`http://127.0.0.1:${port}/api/periscope/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: {
        authorization: mockCredentials.user.header('user:default/writer'),
        'content-type': 'application/json',
      },
      body: JSON.stringify(body),
    });

  async function startReplica(port) {
    const { cluster, tokenFile } = env;
    const program = new ChildProgram(
      process.execPath,
      [
        '--require=@backstage/cli/config/nodeTransform.cjs',
        join(__dirname, '../../__testUtils__/portalProcess.ts'),
        JSON.stringify({
          ...options,
          port,
          credentials: [{ tokenFile, servers: [cluster.server] }],
          entities: [clusterEntity('test', cluster)],
        }),
      ],
      { logFile: join(cluster.dir, `replica-${port}.log`) },
    );
    programs.push(program);
    await waitFor('a replica', async () => (await call(port, 'whoami')).ok, {
      signal: program.failure,
    });
    return program;
  }

  beforeAll(async () => {
    postgres = await startPostgres();
    options = {
      database: { client: 'pg', connection: postgres.connection },
      audit: { key: 'a-key-for-the-tests-of-32-characters' },
    };
  });
  afterAll(async () => {
    total = 0;
    await Promise.all(programs.map(program => program.stop('SIGKILL')));
    await postgres?.stop();
  });

  it(`lose the record of none of ${WRITES} writes`, async () => {
    const portal = await env.startPortal(options);
    const ports = [await freePort(), await freePort()];
    const [steady, first] = await Promise.all(ports.map(startReplica));

    let exportsMade = 0;
    const readCreates = async () => {
      exportsMade++;
      const { text } = await portal.call('auditor', 'audit/export?verb=create');
      return text
        .trim()
        .split('\n')
        .map(line => JSON.parse(line));
    };

    let [tried, done, allowed] = [0, 0, 0];
    const clients = Array.from({ length: CLIENTS }, async (_, client) => {
      while (done < total) {
        const answer =
          done < allowed &&
          (await call(
            ports[(client + ++tried) % 2],
            'clusters/test/proxy/api/v1/namespaces/shop/configmaps',
            configMap(`write-${tried}`),
          ).catch(() => undefined));
        await answer?.body?.cancel().catch(() => {});
        done += answer?.ok ? 1 : 0;
        await sleep(answer?.ok ? 0 : 100);
      }
    });

    // Each fault strikes in the middle of a stretch of writes, and the next stretch waits for the recovery.
    const stretch = WRITES / (KILLS + 2);
    const midStretch = async () => {
      const middle = done + stretch / 2;
      allowed = done + stretch;
      while (done < middle) {
        await sleep(5);
      }
    };
    let victim = first;
    const kill = async () => {
      await midStretch();
      await victim.stop('SIGKILL');
      victim = await startReplica(ports[1]);
    };
    const hasOrphan = async () =>
      (await readCreates()).some(({ outcome }) => outcome !== 'success');

    // Commits come in batches, so a kill can fall between two of them and cut off no write.
    let attempts = 0;
    do {
      await kill();
    } while (++attempts < 5 && !(await hasOrphan()));
    await midStretch();
    await postgres.crashAndRestart();
    for (let kills = 1; kills < KILLS; kills++) {
      await kill();
    }
    total = Math.max(WRITES, done + stretch);
    allowed = Infinity;
    await Promise.all(clients);
    steady.failure.throwIfAborted();

    if (IS_FULL) {
      await sleep(PENDING_FOR_MS);
    } else {
      // The reading portal is in this process, so its clock alone moves on.
      const now = Date.now.bind(Date);
      jest.spyOn(Date, 'now').mockImplementation(() => now() + PENDING_FOR_MS);
    }
    const records = await readCreates();
    const byRequest = new Map(
      records.map(record => [record.requestId, record]),
    );
    const writes = (await env.cluster.auditLog()).filter(
      ({ verb, impersonatedUser, objectRef }) =>
        verb === 'create' &&
        impersonatedUser &&
        // The review that proves the user's identity stores nothing.
        objectRef?.resource !== 'selfsubjectreviews',
    );
    const isTrue = ({ auditID, objectRef, responseStatus }) => {
      const record = byRequest.get(auditID);
      return (
        record?.name === (objectRef.name ?? record?.name ?? 'missing') &&
        (record.outcome === 'unknown' ||
          record.statusCode === responseStatus.code)
      );
    };
    const count = outcome => records.filter(r => r.outcome === outcome).length;

    expect(writes.length).toBeGreaterThanOrEqual(WRITES);
    expect(writes.filter(write => !isTrue(write))).toEqual([]);
    expect(count('pending')).toBe(0);
    // Otherwise the kills met no write under way, and showed nothing.
    expect(count('unknown')).toBeGreaterThan(0);
    expect(
      (await portal.call('auditor', 'audit/verify', { body: {} })).json,
    ).toMatchObject({
      intact: true,
      // Each export has a record too.
      checked: records.length + exportsMade,
    });
    process.stdout.write(
      IS_FULL
        ? `${writes.length} writes in the API server's log, ${records.length} records, ${count('unknown')} unknown\n`
        : '',
    );
    jest.restoreAllMocks();
  }, 600_000);
});
