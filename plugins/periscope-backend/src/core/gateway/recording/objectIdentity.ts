import { z } from 'zod';
import { Labels } from '../../auditStore/auditEntries';

const object = z.object({
  kind: z
    .string()
    .refine(kind => kind !== 'Status')
    .optional(),
  metadata: z.object({
    name: z.string().optional().catch(undefined),
    labels: z.record(z.string(), z.string()).catch({}),
  }),
});

/** The name and labels of a decoded object, which is all of it that a record may hold. */
export function objectIdentity(body: unknown): {
  name?: string;
  labels?: Labels;
} {
  const metadata = object.safeParse(body).data?.metadata;
  // A patch names no object, and its labels are only the ones that it changes.
  return metadata?.name ? metadata : {};
}
