import { TIERS } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import * as read from './intentValues';

const MAX_ENTRIES = 1000;

function expecting(what: string): {
  error(issue: { input?: unknown }): string;
} {
  return {
    error: ({ input }) => {
      if (input === undefined || input === null) {
        return `it is missing. Expected ${what}`;
      }
      return what === 'text' && typeof input !== 'object'
        ? `it is read as ${input}. Put it in quotes`
        : `expected ${what}`;
    },
  };
}

function text<T>(parse: (given: string) => T, what = 'text'): z.ZodType<T> {
  return z.string(expecting(what)).transform((given, context) => {
    try {
      return parse(given);
    } catch (error) {
      context.addIssue((error as Error).message);
      return z.NEVER;
    }
  });
}

function list<T>(item: z.ZodType<T>): z.ZodArray<z.ZodType<T>> {
  return z
    .array(item, expecting('a list'))
    .max(MAX_ENTRIES, 'it may have at most 1,000 entries');
}

function oneOrMore<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess(
    given => (Array.isArray(given) ? given : [given]),
    list(item).min(1, 'the list is empty'),
  );
}

/** A misspelt key must not pass for one that was left out. */
function map<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape).join(', ');
  return z.strictObject(shape, {
    error: ({ code }) =>
      code === 'unrecognized_keys'
        ? `there is no such key. Use ${keys}`
        : `expected a map with the keys ${keys}`,
  });
}

function hasOneOf(...keys: string[]): [(entry: object) => boolean, string] {
  return [
    entry => keys.filter(key => key in entry).length === 1,
    `give exactly one of ${keys.join(', ')}`,
  ];
}

const tier = z.enum(TIERS, expecting(`one of ${TIERS.join(', ')}`));

const grant = map({
  group: text(read.groupName),
  tier: tier.optional(),
  role: text(read.role).optional(),
  namespaces: oneOrMore(text(read.namespaceName)).optional(),
  namespaceSelector: text(
    read.labelSelector,
    'a label selector such as team=shop',
  ).optional(),
  cluster: z.literal(true, expecting('true, for the whole cluster')).optional(),
})
  .refine(...hasOneOf('tier', 'role'))
  .refine(...hasOneOf('namespaces', 'namespaceSelector', 'cluster'))
  .refine(({ role, cluster }) => !(cluster && role?.kind === 'Role'), {
    path: ['role'],
    error: 'a Role can be bound only in its namespace',
  });

const expectation = map({
  group: text(read.groupName),
  tier: tier.optional(),
  can: oneOrMore(text(read.action)).optional(),
  cannot: oneOrMore(text(read.deniedAction)).optional(),
  namespace: text(read.namespaceName).optional(),
  name: text(String).optional(),
}).refine(({ can, cannot }) => can ?? cannot, 'give can or cannot');

export const intentSchema = map({
  name: text(
    read.intentName,
    'a name that no other intent file on the cluster has',
  ),
  groupPrefix: text(read.groupPrefix).optional(),
  bridge: map({
    group: text(read.bridgeGroup).optional(),
    serviceAccount: text(read.bridgeAccount, 'NAMESPACE/NAME').optional(),
  })
    .refine(
      ({ group, serviceAccount }) => group ?? serviceAccount,
      'give group or serviceAccount',
    )
    .optional(),
  constrainedImpersonation: z.boolean(expecting('true or false')).optional(),
  grants: list(grant),
  expect: list(expectation).optional(),
}).refine(
  ({ bridge, groupPrefix = 'periscope:' }) =>
    !['periscope-tier:', groupPrefix].some(
      prefix =>
        bridge?.group?.name !== 'periscope-bridge' &&
        bridge?.group?.name?.startsWith(prefix),
    ),
  {
    path: ['bridge', 'group'],
    error:
      "users are sent in this group, and all of them could impersonate. Name the credential's own",
  },
);
