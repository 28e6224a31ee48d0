import { LogEvent } from '@periscope/plugin-periscope-common';
import { SandboxCluster, waitFor } from '@periscope/sandbox';
import { appendFile, glob } from 'node:fs/promises';
import { IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { containers, pod } from './manifests';

/** How containerd stores a long line. */
const PIECE_BYTES = 16 * 1024;

export interface PodLog {
  file: string;
  /** Without `isWhole`, the line has no newline. */
  write(time: string, text: string | Buffer, isWhole?: boolean): Promise<void>;
  writeAll(lines: Array<[string, string]>): Promise<void>;
}

/** Starts a pod that prints nothing, and gives the way to write its log file as a container runtime would. */
export async function startQuietPod(
  cluster: SandboxCluster,
  name: string,
  labels: Record<string, string> = {},
): Promise<PodLog> {
  await cluster.admin.apply(
    pod(name, { containers: containers('idle') }, labels),
  );
  await cluster.admin.kubectl([
    '-n=shop',
    'wait',
    '--for=condition=Ready',
    `pod/${name}`,
  ]);
  const file = await waitFor('its log', async () => {
    const found = glob(`${cluster.dir}/nodes/*/pods/shop_${name}_*/idle/0.log`);
    return (await found[Symbol.asyncIterator]().next()).value;
  });
  return {
    file,
    write(time, text, isWhole = true) {
      const bytes = Buffer.from(text);
      const records: Buffer[] = [];
      for (let at = 0; at === 0 || at < bytes.length; at += PIECE_BYTES) {
        const tag = isWhole && at + PIECE_BYTES >= bytes.length ? 'F' : 'P';
        records.push(
          Buffer.from(`${time} stdout ${tag} `),
          bytes.subarray(at, at + PIECE_BYTES),
          Buffer.from('\n'),
        );
      }
      return appendFile(file, Buffer.concat(records));
    },
    writeAll: lines =>
      appendFile(
        file,
        lines.map(([time, text]) => `${time} stdout F ${text}\n`).join(''),
      ),
  };
}

/** The events of a streamed answer, in a list that grows as they come. */
export function collectEvents(response: IncomingMessage): LogEvent[] {
  const events: LogEvent[] = [];
  createInterface({ input: response })
    .on('line', line => events.push(JSON.parse(line)))
    .on('error', () => {});
  return events;
}
