import { NotFoundError } from '@backstage/errors';
import { ActionInputs, textAt } from '@periscope/plugin-periscope-common';
import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { missingPermission } from '../../../core/identity/denials';
import { Action } from './Action';

export const reveal: Action<ActionInputs['reveal']> = {
  kinds: ['Secret'],
  review: { verb: 'get' },
  requiredTier: () => 'write',
  unavailable: ({ context }) =>
    missingPermission(context.caller.user, ['reveal'])?.error.message,
  input: {
    key: z.string().regex(/^[-.\w]{1,253}$/, "expected one of a Secret's keys"),
  },
  plan: ({ path, place }, { key }) => ({
    call: { method: 'GET', path, details: { key } },
    async result({ parse }) {
      const base64 = textAt(await parse(), 'data', key);
      if (base64 === undefined) {
        throw new NotFoundError(`The Secret ${place.name} has no key ${key}.`);
      }
      const bytes = Buffer.from(base64, 'base64');
      return isUtf8(bytes)
        ? { value: bytes.toString(), isBase64: false }
        : { value: base64, isBase64: true };
    },
  }),
};
