import { execFile } from 'node:child_process';
import { basename } from 'node:path';

const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;
const TIMEOUT_MS = 180_000;

export interface CaptureOptions {
  input?: string | Buffer;
  cwd?: string;
  env?: NodeJS.ProcessEnv;
}

/** Runs a short command and gives its output. A failure's message has what the command printed on stderr. */
export function capture(
  command: string,
  args: string[],
  options: CaptureOptions = {},
): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(
      command,
      args,
      {
        cwd: options.cwd,
        env: { ...process.env, ...options.env },
        maxBuffer: MAX_OUTPUT_BYTES,
        timeout: TIMEOUT_MS,
      },
      (error, stdout, stderr) => {
        if (error) {
          const why = stderr.trim() || stdout.trim() || error.message;
          reject(new Error(`${basename(command)} ${args[0]} failed: ${why}`));
        } else {
          resolve(stdout);
        }
      },
    );
    // A command that fails before it reads its input is reported above.
    child.stdin?.on('error', () => {}).end(options.input);
  });
}
