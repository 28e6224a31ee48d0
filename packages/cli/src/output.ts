import { once } from 'node:events';

/** Names and messages come from clusters and the catalog, and must not be able to drive a terminal. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

/** Writes to stdout, and waits if the reader is slow. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) {
    await once(process.stdout, 'drain');
  }
}

export function printJson(value: unknown): Promise<void> {
  return print(`${JSON.stringify(value, undefined, 2)}\n`);
}

export function printTable(rows: string[][]): Promise<void> {
  const widths = rows[0].map((_, i) =>
    Math.max(...rows.map(row => row[i].length)),
  );
  const lines = rows.map(row =>
    row.map((cell, i) => cell.padEnd(widths[i])).join('  '),
  );
  return print(plain(lines.map(line => `${line.trimEnd()}\n`).join('')));
}

export function warn(message: string): void {
  // A terminal that kubectl has made raw needs the carriage return.
  process.stderr.write(
    `periscope: ${plain(message)}${process.stderr.isTTY ? '\r\n' : '\n'}`,
  );
}
