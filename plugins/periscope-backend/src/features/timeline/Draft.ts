import { ObjectRef, TimelineEntry } from '@periscope/plugin-periscope-common';

/** An entry before it has been matched with the audit records and put into words. Times are in milliseconds. */
export interface Draft extends Omit<
  TimelineEntry,
  'cluster' | 'time' | 'summary' | 'parts'
> {
  time: number;
  /** The time by the API server's clock, if `time` is by Periscope's. */
  serverTime?: number;
  /** What was done, such as "scaled web from 2 to 3". For a failure, the whole sentence. */
  what?: string;
  /** For a rollout: the change came after the first of these times, and before the second. */
  between?: [number, number];
  /** The Helm release that the object belongs to, as `namespace/name`. */
  release?: string;
  /** For a Helm revision: the name of the object that Helm keeps it in. */
  storedAs?: string;
  /** For a scale: the new count. */
  replicas?: number;
  parts?: Draft[];
}

export function isSameObject(
  one: ObjectRef,
  other: {
    kind: string | null;
    namespace?: string | null;
    name: string | null;
  },
): boolean {
  return (
    one.kind === other.kind &&
    one.name === other.name &&
    one.namespace === (other.namespace ?? undefined)
  );
}

/** NaN if there is none. */
export function timeOf(text: string | null | undefined): number {
  return Date.parse(text ?? '');
}
