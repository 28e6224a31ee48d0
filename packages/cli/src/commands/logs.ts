import { isLogLine, LogLine } from '@periscope/plugin-periscope-common';
import { EXIT } from '../CliError';
import { Command } from '../Command';
import { followLogs } from '../logs/followLogs';
import { logRequest } from '../logs/logRequest';
import { readLogs } from '../logs/readLogs';
import { plain, print, warn } from '../output';

// eslint-disable-next-line no-control-regex
const COLOUR = /(\x1b\[[\d;:]*m)/;

export const logs: Command = {
  name: 'logs',
  summary:
    'Print the logs of a service, or of pods in a namespace, merged in time order',
  operands: '[SERVICE]',
  options: {
    cluster: {
      value: 'NAME',
      help: 'The cluster (for a service, default: all of its own)',
    },
    namespace: {
      short: 'n',
      value: 'NAME',
      help: 'The namespace, without a service',
    },
    selector: {
      short: 'l',
      value: 'LABELS',
      help: 'A label selector, without a service',
    },
    pod: { value: 'NAME', help: 'Only this pod' },
    container: { short: 'c', value: 'NAME', help: 'Only this container' },
    node: { value: 'NAME', help: 'Only pods on this node' },
    grep: { short: 'g', value: 'TEXT', help: 'Only lines that have this text' },
    regex: { short: 'E', help: 'Read --grep as a regular expression' },
    'ignore-case': { short: 'i', help: 'Let --grep match in any letter case' },
    since: {
      value: 'TIME',
      help: 'From this time: 15m, 1h30m, 2d or 2026-03-05T10:00:00Z',
    },
    until: { value: 'TIME', help: 'Up to this time' },
    tail: { value: 'N', help: 'Only the last N lines' },
    head: { value: 'N', help: 'Only the first N lines' },
    follow: { short: 'f', help: 'Go on printing new lines' },
    previous: {
      short: 'p',
      help: "Each container's run before its last restart",
    },
    raw: { help: 'Print messages without their time and source' },
    json: { help: 'Print one JSON object a line' },
  },
  examples: [
    'periscope logs checkout --since 15m --grep error -i',
    'periscope logs --cluster staging -n shop -l app=web -f',
  ],
  async run(invocation) {
    const { has, text, connect } = invocation;
    const request = logRequest(invocation, Date.now());
    const read = has('follow') ? followLogs : readLogs;
    const sourceOf = ({ cluster, pod, container }: LogLine): string =>
      `${text('cluster') ? '' : `${cluster}/`}${pod}/${container}`;
    const format = (line: LogLine): string => {
      const message =
        (process.stdout.isTTY ? onlyColours(line.message) : line.message) +
        (line.cut ? ' [cut]' : '');
      return has('raw') ? message : `${line.time} ${sourceOf(line)} ${message}`;
    };

    let isComplete = true;
    for await (const batch of read(await connect(), request)) {
      let printed = '';
      for (const item of batch) {
        if (isLogLine(item)) {
          printed += `${has('json') ? JSON.stringify(item) : format(item)}\n`;
        } else if ('text' in item) {
          isComplete &&= item.notice !== 'error';
          await print(printed);
          printed = '';
          const source =
            item.notice === 'empty'
              ? 'No lines'
              : [item.pod, item.container].filter(Boolean).join('/');
          warn(source ? `${source}: ${item.text}` : item.text);
        }
      }
      await print(printed);
    }
    return isComplete ? EXIT.ok : EXIT.notInOrder;
  },
};

/** Keeps only colour codes, because a container's other control codes could rewrite the screen or the clipboard. */
function onlyColours(message: string): string {
  const parts = message
    .split(COLOUR)
    .map((part, i) => (i % 2 ? part : plain(part)));
  return parts.join('') + (parts.length > 1 ? '\x1b[0m' : '');
}
