import {
  LOG_WORKLOADS,
  LogQuery,
  LogSubject,
  MAX_LOG_LINES_A_PAGE,
} from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import {
  fullEntityRef,
  knownKeys,
  labelSelector,
  namespaceName,
  parsedString,
} from '../../core/util/parseInput';
import { logTimeOf, toLogTime } from './logTime';

const MAX_SEARCH_LENGTH = 256;
const MAX_RESUMED = 1000;
const WORKLOAD_KINDS = Object.keys(LOG_WORKLOADS);
const UNIT_MS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

const name = z
  .string()
  .regex(/^[a-z0-9][-a-z0-9.]{0,252}$/, 'expected a Kubernetes name');
const flag = z.union([z.boolean(), z.stringbool()], 'expected true or false');
const count = z.coerce.number().int().min(0).max(MAX_LOG_LINES_A_PAGE);

const time = parsedString(text => {
  const [, amount, unit] = text.match(/^(\d{1,4})([smhd])$/) ?? [];
  const parsed = unit
    ? logTimeOf(Date.now() - Number(amount) * UNIT_MS[unit as 's'])
    : z.iso.datetime({ offset: true }).safeParse(text).success &&
      toLogTime(text);
  if (!parsed) {
    throw new Error(
      'expected a time such as 2026-03-05T10:00:00Z, or an age such as 15m',
    );
  }
  return parsed;
});

const place = knownKeys({
  time,
  source: z.string().max(1024),
  repeat: z.int().min(0),
});

/** What a URL can say. */
export const filterKeys = {
  pod: name.optional(),
  container: name.optional(),
  node: name.optional(),
  grep: z.string().max(MAX_SEARCH_LENGTH).optional(),
  regex: flag.optional(),
  ignoreCase: flag.optional(),
  since: time.optional(),
  until: time.optional(),
  head: count.optional(),
  tail: count.optional(),
  follow: flag.optional(),
  previous: z
    .union([flag, z.literal('include')], 'expected true, false or include')
    .optional(),
};

export const clusterName = z.string().max(253);

export const podKeys = {
  namespace: namespaceName,
  selector: labelSelector.optional(),
  workload: z
    .string()
    .regex(
      new RegExp(`^(${WORKLOAD_KINDS.join('|')})/[a-z0-9][-a-z0-9.]{0,252}$`),
      `expected a kind (${WORKLOAD_KINDS.join(', ')}) and a name, as in Deployment/web`,
    )
    .optional(),
};

export const entityRef = parsedString(ref => fullEntityRef(ref, 'component'));

/** The body of `POST logs`, and a subscription on the `live` socket. */
export const logRequest: z.ZodType<{ subject: LogSubject; query: LogQuery }> =
  knownKeys({
    subject: z.union([
      knownKeys({ entityRef }),
      knownKeys({ cluster: clusterName, ...podKeys }),
    ]),
    query: knownKeys({
      ...filterKeys,
      cluster: clusterName.optional(),
      before: place.optional(),
      resume: z.array(place).max(MAX_RESUMED).optional(),
    }).default({}),
  });

/** Why a query's parts do not go together. */
export function contradictionIn(query: LogQuery): string | undefined {
  const { head, tail, follow, since, until, before, resume, previous } = query;
  const faults: Array<[unknown, string]> = [
    [
      head !== undefined && tail !== undefined,
      'Ask for head or for tail, not both.',
    ],
    [
      follow && (head !== undefined || until || before),
      'A follow has no end, so it takes no head, until or before.',
    ],
    [
      follow && previous === true,
      'A previous run has ended, and cannot be followed.',
    ],
    [since && until && since > until, 'since is later than until.'],
    [
      resume && tail !== undefined,
      'resume goes on from given lines, so it takes no tail.',
    ],
  ];
  return faults.find(([holds]) => holds)?.[1];
}
