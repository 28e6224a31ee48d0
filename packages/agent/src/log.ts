/** One JSON object a line, so that text from elsewhere cannot forge a line. */
export function log(level: 'info' | 'warn' | 'error', message: string): void {
  process.stderr.write(
    `${JSON.stringify({ time: new Date().toISOString(), level, message })}\n`,
  );
}

export function messageOf(error: unknown): string {
  const { message, code } = Object(error) as NodeJS.ErrnoException;
  return message || code || String(error);
}
