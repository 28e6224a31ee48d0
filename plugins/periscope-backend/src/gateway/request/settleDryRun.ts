import { z } from 'zod';
import { ApiCall } from '../ApiCall';
import { CallDescription } from './describeCall';

/** These hand the request to a container or a node, and ignore `dryRun`. */
export const CONNECT_SUBRESOURCES = ['exec', 'attach', 'portforward', 'proxy'];

const dryRunValues = z.array(z.literal('All')).min(1);
const dryDeletion = z.object({ dryRun: dryRunValues });
const dryEviction = z.object({ deleteOptions: dryDeletion });

/** Whether the server will treat a call as a dry run, and the call to send so that this is certain. */
export function settleDryRun(
  call: ApiCall,
  { isWrite, target }: CallDescription,
  body: unknown,
): { dryRun: boolean; call: ApiCall } {
  const subresource = target?.subresource ?? '';
  if (!isWrite || !target || CONNECT_SUBRESOURCES.includes(subresource)) {
    return { dryRun: false, call };
  }

  const isDeletion = call.method === 'DELETE';
  const bodySaysSo = isDeletion
    ? dryDeletion.safeParse(body).success
    : subresource === 'eviction' && dryEviction.safeParse(body).success;
  if (bodySaysSo) {
    // Sent as it was read. Otherwise bytes that two parsers read differently could pass a real deletion off as a dry run.
    const json = Buffer.from(JSON.stringify(knownOptions(body)));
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

const optionalText = z.string().optional().catch(undefined);
const deleteOptions = z.object({
  dryRun: dryRunValues.optional().catch(undefined),
  gracePeriodSeconds: z.number().optional().catch(undefined),
  orphanDependents: z.boolean().optional().catch(undefined),
  propagationPolicy: optionalText,
  preconditions: z
    .object({ uid: optionalText, resourceVersion: optionalText })
    .optional()
    .catch(undefined),
});

/** Only these fields, so that a YAML body's aliases cannot be expanded without bound. */
function knownOptions(body: unknown): object {
  return deleteOptions
    .extend({
      apiVersion: optionalText,
      kind: optionalText,
      metadata: z
        .object({ name: optionalText, namespace: optionalText })
        .optional()
        .catch(undefined),
      deleteOptions: deleteOptions.optional().catch(undefined),
    })
    .parse(body);
}
