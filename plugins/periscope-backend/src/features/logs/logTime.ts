const RFC_3339 =
  /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)$/;

/** In UTC with nine digits. A kubelet writes its node's offset, and an older one drops final zeros. */
export function toLogTime(text: string): string | undefined {
  const [, seconds, fraction = '', zone] = RFC_3339.exec(text) ?? [];
  if (zone === 'Z') {
    return fraction.length === 9
      ? text
      : `${seconds}.${fraction.padEnd(9, '0')}Z`;
  }
  const ms = Date.parse(`${seconds}${zone}`);
  return Number.isNaN(ms)
    ? undefined
    : `${new Date(ms).toISOString().slice(0, 19)}.${fraction.padEnd(9, '0')}Z`;
}

export function logTimeOf(ms: number): string {
  return new Date(ms).toISOString().replace('Z', '000000Z');
}

/** The same fraction, so many seconds later. */
export function shiftSeconds(time: string, seconds: number): string {
  const ms = Date.parse(`${time.slice(0, 19)}Z`) + seconds * 1000;
  return new Date(ms).toISOString().slice(0, 19) + time.slice(19);
}

/** As `sinceTime` takes it. */
export function wholeSeconds(time: string): string {
  return `${time.slice(0, 19)}Z`;
}
