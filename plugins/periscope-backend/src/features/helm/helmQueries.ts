import { HELM_DRIVERS, isLabelValue } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { reasonText } from '../../core/identity/reasons';
import {
  fullEntityRef,
  knownKeys,
  namespaceName,
  parsedString,
} from '../../core/util/parseInput';

const releaseName = z
  .string()
  .refine(isLabelValue, "expected a release's name");
const revision = z
  .string()
  .regex(/^[1-9]\d{0,8}$/, 'expected a revision, such as 3')
  .transform(Number);
const driver = z.enum(HELM_DRIVERS).optional();
const limit = (usual: number): z.ZodType<number> =>
  z.coerce.number().int().min(1).max(1000).default(usual);
const reveal = z
  .enum(['true', 'false'])
  .optional()
  .transform(value => value === 'true');
const entityRef = parsedString(ref =>
  fullEntityRef(ref, 'component'),
).optional();

export const releasePath = z.object({
  cluster: z.string(),
  storageNamespace: namespaceName,
  name: releaseName,
});

export const listQuery = knownKeys({
  namespace: namespaceName.optional(),
  limit: limit(500),
  cursor: z
    .string()
    .regex(/^[\w-]{1,600}$/, 'expected the nextCursor of an earlier page')
    .optional(),
});

export const historyQuery = knownKeys({
  driver,
  limit: limit(100),
  cursor: revision.optional(),
});

export const objectsQuery = knownKeys({
  driver,
  entityRef,
  revision: revision.optional(),
});

export const detailQuery = knownKeys({
  ...objectsQuery.shape,
  reveal,
  reason: reasonText.optional(),
});

export const diffQuery = knownKeys({
  driver,
  entityRef,
  reveal,
  reason: reasonText.optional(),
  from: revision.optional(),
  to: revision.optional(),
  toCluster: z.string().max(253).optional(),
  toStorageNamespace: namespaceName.optional(),
  toName: releaseName.optional(),
  toDriver: driver,
});
