import { describeWith, startPostgres, waitFor } from '@periscope/sandbox';
import { containers, pod } from '../../__testUtils__/manifests';
import { execPath, ShellClient } from '../../__testUtils__/ShellClient';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { ShellRegister } from './ShellRegister';

const script = (text, options?) => execPath(['sh', '-c', text], options);

describeWith(['cluster', 'postgres'], "a shell's record", () => {
  const env = useSandboxPortal();
  let postgres;
  let onPostgres;

  async function recordingOf(shell, portal = env.portal) {
    await shell.records(portal);
    return (await portal.call('auditor', `shell/recordings/${shell.id}`)).json;
  }

  beforeAll(async () => {
    await env.cluster.admin.apply(
      pod('web', { containers: containers('idle') }),
    );
    await env.cluster.admin.kubectl([
      '-n=shop',
      'wait',
      '--for=condition=Ready',
      'pod/web',
    ]);
    postgres = await startPostgres();
    onPostgres = await env.startPortal({
      database: { client: 'pg', connection: postgres.connection },
    });
  });
  afterAll(async () => {
    await onPostgres?.stop();
    await postgres?.stop();
  });
  afterEach(() => jest.restoreAllMocks());

  it('has what was printed while the client had paused, and then left', async () => {
    const shell = await ShellClient.open(
      env.portal,
      'triager',
      execPath(['sh']),
    );
    shell.write('echo ready\n');
    await shell.sees('ready');
    shell.control({ type: 'pause' });
    shell.write('echo $((6 * 7))-hidden\n');
    shell.socket.close();
    expect(await recordingOf(shell)).toMatchObject({
      cast: expect.stringContaining('42-hidden'),
      integrity: 'intact',
      isCut: false,
      isUnfinished: true,
    });
  });

  it.each([
    ['has printed nothing yet', 'sleep 8; echo late\n'],
    ['goes on printing', 'for i in $(seq 100); do echo $i; sleep 0.1; done\n'],
  ])('says that it is cut if the last command %s', async (_, command) => {
    const shell = await ShellClient.open(
      env.portal,
      'triager',
      execPath(['sh']),
    );
    shell.write(command);
    shell.socket.close();
    expect(await recordingOf(shell)).toMatchObject({ isCut: true });
  });

  it('has the output that the client did not ask for, and does not get', async () => {
    const shell = await ShellClient.open(
      env.portal,
      'triager',
      script('echo out; echo err >&2', { stdout: 'false' }),
    );
    const { cast, isUnfinished } = await recordingOf(shell);
    expect([/"out/.test(cast), /"err/.test(cast), isUnfinished]).toEqual([
      true,
      true,
      false,
    ]);
    expect(shell.received.slice(1, 3)).toEqual(['', '']);
  });

  it('ends the shell when the recording is full, if the setting says so', async () => {
    const portal = await env.startPortal({
      shell: { whenRecordingFull: 'end' },
    });
    const shell = await ShellClient.open(
      portal,
      'triager',
      script("head -c 11000000 /dev/zero | tr '\\0' x; echo unseen; cat"),
    );
    await shell.closed;
    expect(shell.messages.at(-1)).toMatchObject({ ended: 'recording-full' });
    const { cast, isCut } = await recordingOf(shell, portal);
    expect([isCut, shell.received[1].includes('unseen')]).toEqual([
      true,
      false,
    ]);
    expect(cast.split('x').length).toBeGreaterThan(shell.received[1].length);
  });

  it('opens later shells while the query for one hangs', async () => {
    await onPostgres.knex.raw(
      `create function hang() returns trigger language plpgsql as
         $$ begin if new.actor = 'user:default/writer' then perform pg_sleep(12); end if; return new; end $$;
       create trigger hang before insert on open_shells for each row execute function hang()`,
    );
    const hung = ShellClient.open(onPostgres, 'writer', script('true'));
    await waitFor(
      'the query',
      async () =>
        (
          await onPostgres
            .knex('pg_stat_activity')
            .where({ wait_event: 'PgSleep' })
        ).length > 0,
    );
    const later = await ShellClient.open(onPostgres, 'triager', script('true'));
    expect([later.messages[0].type, (await hung).messages[0].status]).toEqual([
      'opened',
      503,
    ]);
  });

  it('is not taken for lost by a replica whose clock is six minutes ahead', async () => {
    const shell = await ShellClient.open(
      onPostgres,
      'triager',
      execPath(['cat']),
    );
    const now = Date.now.bind(Date);
    jest.spyOn(Date, 'now').mockImplementation(() => now() + 6 * 60_000);
    const { knex } = onPostgres;
    const register = new ShellRegister(
      {
        knex,
        settings: { retentionDays: null },
        outbox: { record: async () => true },
      },
      console,
    );
    await register.schedule({ scheduleTask: ({ fn }) => fn() });
    jest.restoreAllMocks();
    expect(
      (await onPostgres.call('triager', 'shell/sessions')).json.items,
    ).toMatchObject([{ id: shell.id }]);
    shell.socket.close();
    expect((await shell.records())[1].ended).toBe('disconnected');
  });
});
