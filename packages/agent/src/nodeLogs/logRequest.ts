import { z } from 'zod';
import { utcTime } from './lines/parseRecord';
import { RequestError } from './RequestError';

const PATH = /^\/api\/v1\/namespaces\/([^/]*)\/pods\/([^/]*)\/log$/;
const MAX_TAIL_LINES = 100_000;

// None of these allows a slash, or the underscore that separates them in a folder's name.
const label = z.string().regex(/^[a-z0-9][a-z0-9-]{0,62}$/, 'is not a name');
const subdomain = z
  .string()
  .regex(/^[a-z0-9][a-z0-9.-]{0,252}$/, 'is not a name');
const count = z
  .string()
  .regex(/^\d{1,9}$/, 'is not a whole number')
  .transform(Number);
const flag = z.stringbool().optional();

const schema = z.object({
  namespace: label,
  pod: subdomain,
  uid: z.string().regex(/^[0-9a-f-]{1,64}$/, 'is not a uid'),
  container: label,
  /** The container's count of restarts when it began. */
  run: count,
  sinceTime: z
    .string()
    .transform(utcTime)
    .refine(time => !Number.isNaN(Date.parse(time ?? '')), 'is not a time')
    .optional(),
  tailLines: count.pipe(z.number().max(MAX_TAIL_LINES)).optional(),
  follow: flag,
  grep: z.string().max(256).optional(),
  regex: flag,
  ignoreCase: flag,
});

export type LogRequest = z.infer<typeof schema>;

export function parseLogRequest(target: string): LogRequest {
  const [path] = target.split('?', 1);
  const [, namespace, pod] = PATH.exec(path) ?? [];
  if (namespace === undefined) {
    throw new RequestError(404, "A node log reader serves only a pod's log.");
  }
  const { data, error } = schema.safeParse({
    ...Object.fromEntries(new URLSearchParams(target.slice(path.length))),
    namespace,
    pod,
  });
  if (error) {
    const [{ path: field, message }] = error.issues;
    throw new RequestError(400, `${field.join('.')}: ${message}`);
  }
  return data;
}
