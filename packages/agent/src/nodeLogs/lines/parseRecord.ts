const TIME =
  /^(\d{4}(?:-\d\d){2}T\d\d(?::\d\d){2})(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/;
const CRI_PREFIX = /^(\S+) std(?:out|err) (\S*) /;

/**
 * A line of a log file: a container's line, or a piece of a long one. Its text is bytes, held as Latin-1, because a
 * piece may end within a character.
 */
export interface LogRecord {
  /** In UTC with nine digits, so that it sorts as text. */
  time: string;
  text: string;
  endsLine: boolean;
}

/** Returns undefined for a record that is neither CRI nor Docker JSON. The kubelet skips those too. */
export function parseRecord(record: string): LogRecord | undefined {
  if (record.startsWith('{')) {
    return parseDocker(record);
  }
  const [prefix, stamp, tags] = CRI_PREFIX.exec(record) ?? [];
  const time = prefix && utcTime(stamp);
  return time
    ? {
        time,
        text: record.slice(prefix.length),
        endsLine: tags !== 'P' && !tags.startsWith('P:'),
      }
    : undefined;
}

export function utcTime(stamp: string): string | undefined {
  const [, local, fraction = '', zone] = TIME.exec(stamp) ?? [];
  const nanos = fraction.padEnd(9, '0').slice(0, 9);
  if (zone === 'Z') {
    return `${local}.${nanos}Z`;
  }
  const utc: string | null = new Date(`${local}${zone}`).toJSON();
  return utc ? `${utc.slice(0, 20)}${nanos}Z` : undefined;
}

export function addSeconds(time: string, seconds: number): string {
  const moved = new Date(Date.parse(time) + seconds * 1000);
  return moved.toISOString().slice(0, 20) + time.slice(20);
}

function parseDocker(record: string): LogRecord | undefined {
  let fields: { log?: unknown; time?: unknown };
  try {
    fields = JSON.parse(Buffer.from(record, 'latin1').toString());
  } catch {
    return undefined;
  }
  const { log = '' } = fields;
  const time = typeof fields.time === 'string' && utcTime(fields.time);
  if (!time || typeof log !== 'string') {
    return undefined;
  }
  const endsLine = log.endsWith('\n');
  // Docker never writes a newline inside a record. Replace any, because it could forge a line.
  const text = (endsLine ? log.slice(0, -1) : log).replaceAll('\n', '\ufffd');
  return { time, text: Buffer.from(text).toString('latin1'), endsLine };
}
