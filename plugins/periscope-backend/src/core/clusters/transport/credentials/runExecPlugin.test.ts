import { runExecPlugin } from './runExecPlugin';

const run = (script: string, deadlineMs?: number) =>
  runExecPlugin(
    {
      apiVersion: 'client.authentication.k8s.io/v1',
      command: process.execPath,
      args: ['-e', script],
      env: [{ name: 'KUBERNETES_EXEC_INFO', value: 'from the file' }],
    },
    { cluster: { server: 'https://prod.example.com' } },
    deadlineMs,
  );

jest.setTimeout(30_000);

describe("client-node's ExecAuth, with Periscope's launcher", () => {
  it('closes the input, says that it is not interactive, and keeps the expiry', async () => {
    const expirationTimestamp = '2030-01-02T03:04:05Z';
    expect(
      await run(`
        require('fs').readFileSync(0);
        const token = String(JSON.parse(process.env.KUBERNETES_EXEC_INFO).spec.interactive);
        console.log(JSON.stringify({ status: { token, expirationTimestamp: '${expirationTimestamp}' } }))`),
    ).toEqual({ token: 'false', expiresAt: new Date(expirationTimestamp) });
  });

  it('takes null for an absent field, as Go does', async () => {
    expect(
      await run(`console.log('{"status":{"token":"a","clientKeyData":null}}')`),
    ).toEqual({ token: 'a' });
  });

  it('does not wait for a helper that the plugin leaves running', async () => {
    const { token } = await run(`
      const helper = require('child_process').spawn('sleep', ['20'], { stdio: ['ignore', 'ignore', 'inherit'] });
      helper.unref();
      console.log(JSON.stringify({ status: { token: String(helper.pid) } }))`);
    // This throws if the helper has already ended.
    expect(process.kill(Number(token))).toBe(true);
  }, 10_000);

  it('kills a plugin at the deadline', async () => {
    await expect(
      run("process.on('SIGTERM', () => {}); setTimeout(() => {}, 60000)", 500),
    ).rejects.toThrow('failed (it was stopped after 0.5 s)');
  });

  it('rejects more than 1 MiB of output, even if it is a valid credential', async () => {
    await expect(
      run(`console.log('{"status":{"token":"a"}}' + ' '.repeat(2 ** 21))`),
    ).rejects.toThrow('failed (ERR_CHILD_PROCESS_STDIO_MAXBUFFER)');
  });

  it.each([
    ["console.log('hunter2')", 'did not print an ExecCredential'],
    ["console.log('hunter2'); process.exitCode = 3", 'failed (3): '],
  ])(
    'quotes neither the output nor the arguments of %s',
    async (script, why) => {
      const { message } = await run(script).catch(error => error);
      expect(message).toContain(why);
      expect(message).not.toContain('hunter2');
    },
  );
});
