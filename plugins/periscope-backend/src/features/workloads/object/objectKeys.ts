import { ObjectRef } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { SERVICE_KINDS } from '../../../core/kubernetes/workloadKinds';
import {
  fullEntityRef,
  namespaceName,
  parsedString,
} from '../../../core/util/parseInput';

/** The keys that name an object, in a query or a body. */
export const objectKeys = {
  apiGroup: z
    .string()
    .regex(
      /^[a-z0-9][-a-z0-9.]{0,252}$|^$/,
      'expected an API group such as apps',
    )
    .optional(),
  kind: z
    .string()
    .regex(/^[A-Za-z][A-Za-z0-9]{0,62}$/, 'expected a kind such as Deployment'),
  namespace: namespaceName.optional(),
  name: z
    .string()
    .regex(/^[A-Za-z0-9][\w:.@-]{0,252}$/, "expected an object's name"),
  entityRef: parsedString(ref => fullEntityRef(ref, 'component')).optional(),
};

export function apiGroupOf({
  apiGroup,
  kind,
}: Pick<ObjectRef, 'apiGroup' | 'kind'>): string {
  return (
    apiGroup ?? SERVICE_KINDS.find(known => known.kind === kind)?.apiGroup ?? ''
  );
}
