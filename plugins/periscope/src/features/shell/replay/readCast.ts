/** A longer silence is played as this. */
const MAX_PAUSE_SECONDS = 2;
/** The client chose the size, and a terminal allocates every cell. */
const MAX_COLUMNS = 500;
const MAX_ROWS = 200;

export type CastEvent = {
  /** Seconds into the replay, and into the shell itself. */
  at: number;
  realAt: number;
} & ({ output: string } | { columns: number; rows: number });

export interface Cast {
  events: CastEvent[];
  seconds: number;
  isCut: boolean;
  /** An exec's command line. */
  command?: string;
}

/** Reads an asciicast v2 file. Lines that it cannot read are left out: the hash is what tells of tampering. */
export function readCast(text: string): Cast {
  const cast: Cast = { events: [], seconds: 0, isCut: false };
  const { command } = {
    ...(parsed(text.split('\n', 1)[0]) as { command?: unknown }),
  };
  cast.command = typeof command === 'string' ? command : undefined;
  let last = 0;
  for (const line of text.split('\n')) {
    const [realAt, code, data] = fieldsOf(line);
    if (typeof realAt !== 'number' || typeof data !== 'string') {
      continue;
    }
    cast.seconds += Math.min(MAX_PAUSE_SECONDS, Math.max(0, realAt - last));
    last = realAt;
    const time = { at: cast.seconds, realAt };
    const size = code === 'r' && data.match(/^([1-9]\d*)x([1-9]\d*)$/);
    if (size) {
      cast.events.push({
        ...time,
        columns: Math.min(MAX_COLUMNS, Number(size[1])),
        rows: Math.min(MAX_ROWS, Number(size[2])),
      });
    } else if (code === 'o') {
      cast.events.push({ ...time, output: data });
    }
    cast.isCut ||= code === 'm' && data === 'cut';
  }
  return cast;
}

function fieldsOf(line: string): unknown[] {
  const fields = parsed(line);
  return Array.isArray(fields) ? fields : [];
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
