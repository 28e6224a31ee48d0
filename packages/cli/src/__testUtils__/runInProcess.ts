import { CliError } from '../CliError';
import { runCli } from '../runCli';

/** Runs the CLI in the test's process, because a new process takes a second to start. */
export async function runInProcess(
  args: string[],
  env: NodeJS.ProcessEnv = {},
): Promise<{ code: number; stdout: string; stderr: string }> {
  const output = { stdout: '', stderr: '' };
  const mocks = [
    ...(['stdout', 'stderr'] as const).map(name =>
      jest.spyOn(process[name], 'write').mockImplementation(text => {
        output[name] += text;
        return true;
      }),
    ),
    // Never the kubeconfig of whoever runs the tests.
    jest.replaceProperty(process, 'env', {
      ...process.env,
      KUBECONFIG: '/nonexistent',
      ...env,
    }),
  ];
  try {
    const code = await runCli(args);
    return { code, ...output };
  } catch (error) {
    if (!(error instanceof CliError)) {
      throw error;
    }
    const stderr = `${output.stderr}${error.message}\n`;
    return { code: error.exitCode, stdout: output.stdout, stderr };
  } finally {
    mocks.forEach(mock =>
      'mockRestore' in mock ? mock.mockRestore() : mock.restore(),
    );
  }
}
