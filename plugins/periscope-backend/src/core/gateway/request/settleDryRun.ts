import { z } from 'zod';
import { parseInput } from '../../util/parseInput';
import { ApiCall } from '../ApiCall';
import { CallDescription } from './describeCall';

/** Other subresources accept `dryRun` and act regardless: a proxy or an exec runs, and `token` mints a real token. */
const HONOUR_DRY_RUN = [
  undefined,
  'approval',
  'binding',
  'ephemeralcontainers',
  'eviction',
  'finalize',
  'resize',
  'scale',
  'status',
];

const dryRunValues = z.array(z.literal('All')).min(1);
const dryDeletion = z.object({ dryRun: dryRunValues });
const dryEviction = z.object({ deleteOptions: dryDeletion });

const text = z.string().nullish();
const deleteOptions = z.object({
  dryRun: dryRunValues.nullish(),
  gracePeriodSeconds: z.number().nullish(),
  orphanDependents: z.boolean().nullish(),
  propagationPolicy: text,
  preconditions: z.object({ uid: text, resourceVersion: text }).nullish(),
});

/** DeleteOptions or an Eviction. Only these fields, so that a YAML body's aliases cannot expand without bound. */
const dryBody = deleteOptions.extend({
  apiVersion: text,
  kind: text,
  metadata: z.object({ name: text, namespace: text }).nullish(),
  deleteOptions: deleteOptions.nullish(),
});

/** Whether the server will treat a call as a dry run, and the call to send so that this is certain. */
export function settleDryRun(
  call: ApiCall,
  { isWrite, target }: CallDescription,
  body: unknown,
): { dryRun: boolean; call: ApiCall } {
  if (!isWrite || !target || !HONOUR_DRY_RUN.includes(target.subresource)) {
    return { dryRun: false, call };
  }

  const isDeletion = call.method === 'DELETE';
  const bodySaysSo = isDeletion
    ? dryDeletion.safeParse(body).success
    : target.subresource === 'eviction' && dryEviction.safeParse(body).success;
  if (bodySaysSo) {
    // The body is sent as it was parsed. Otherwise bytes that two parsers read differently could pass a real deletion
    // off as a dry run.
    const json = Buffer.from(JSON.stringify(parseInput(dryBody, body, 'body')));
    return {
      dryRun: true,
      call: { ...call, body: json, contentType: 'application/json' },
    };
  }

  // A deletion that has a body takes all its options from there, and ignores the query.
  const queryCounts = !(isDeletion && call.body?.length);
  const querySaysSo = dryRunValues.safeParse(call.query?.getAll('dryRun'));
  return { dryRun: queryCounts && querySaysSo.success, call };
}
