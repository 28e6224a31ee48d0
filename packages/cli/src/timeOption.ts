import { CliError, EXIT } from './CliError';

const UNIT_MS: Record<string, number> = {
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};
const RFC_3339 =
  /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/;

/** The value of an option such as `--since`, in RFC 3339. */
export function timeOption(
  command: string,
  option: string,
  given: string,
  now: number,
): string {
  if (RFC_3339.test(given)) {
    return given;
  }
  if (!/^(\d{1,6}[smhd]){1,4}$/.test(given)) {
    throw new CliError(
      EXIT.usage,
      `--${option} takes a time ago, such as 15m or 1h30m, or one such as 2026-03-05T10:00:00Z. See periscope ${command} --help.`,
    );
  }
  const agoMs = [...given.matchAll(/(\d+)(\D)/g)].reduce(
    (sum, [, count, unit]) => sum + Number(count) * UNIT_MS[unit],
    0,
  );
  return new Date(Math.max(0, now - agoMs)).toISOString();
}
