import { parseEntityRef, stringifyEntityRef } from '@backstage/catalog-model';
import { InputError } from '@backstage/errors';
import {
  isNamespaceName,
  parseLabelSelector,
  toError,
} from '@periscope/plugin-periscope-common';
import { Request } from 'express';
import { z } from 'zod';

const MAX_FAULTS_NAMED = 20;

export const namespaceName = z
  .string()
  .refine(isNamespaceName, "expected a namespace's name");

/** Validates outside input. The error names each wrong key, from `root` down, with what is allowed there. */
export function parseInput<T>(
  schema: z.ZodType<T>,
  input: unknown,
  root: string,
): T {
  const result = schema.safeParse(input);
  if (result.success) {
    return result.data;
  }
  const faults = result.error.issues.slice(0, MAX_FAULTS_NAMED).map(issue => {
    const path = issue.path.map(key =>
      typeof key === 'number' ? `[${key}]` : `.${String(key)}`,
    );
    const { message } = issue.code === 'invalid_key' ? issue.issues[0] : issue;
    return `${root}${path.join('')}: ${message}`;
  });
  throw new InputError(faults.join('; '));
}

/** Validates a request's query. An empty parameter counts as one that was left out. */
export function parseQuery<T>(schema: z.ZodType<T>, request: Request): T {
  const given = Object.entries(request.query).filter(([, v]) => v !== '');
  return parseInput(schema, Object.fromEntries(given), 'query');
}

/** An object schema that rejects unknown keys, so that a misspelt restriction is not silently ignored. */
export function knownKeys<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: issue =>
      issue.code === 'unrecognized_keys'
        ? `unknown key ${issue.keys
            .slice(0, MAX_FAULTS_NAMED)
            .map(key => key.slice(0, 100))
            .join(', ')} (allowed: ${Object.keys(shape).join(', ')})`
        : undefined,
  });
}

/** A string that `parse` reads. What `parse` throws becomes the message. */
export function parsedString<T>(
  parse: (text: string) => T,
): z.ZodType<T, string> {
  return z.string().transform(reporting(parse));
}

/** A schema's transform, in which what `convert` throws becomes the message. */
export function reporting<In, Out>(
  convert: (value: In) => Out,
): (value: In, context: z.RefinementCtx) => Out {
  return (value, context) => {
    try {
      return convert(value);
    } catch (error) {
      context.addIssue(toError(error).message);
      return z.NEVER;
    }
  };
}

/** An entity ref in its full, lower-case form. */
export function fullEntityRef(ref: string, defaultKind: string): string {
  if (
    ref.length > 512 ||
    !/^([\w-]+:)?([\w.-]+\/)?[^\s:/\p{Cc}]+$/u.test(ref)
  ) {
    throw new InputError(
      `expected an entity ref such as ${defaultKind}:default/name`,
    );
  }
  return stringifyEntityRef(parseEntityRef(ref, { defaultKind }));
}

export const labelSelector = parsedString(selector => {
  parseLabelSelector(selector);
  return selector;
});

/** Gives milliseconds since 1970. */
export const isoTime = z
  .union(
    [z.iso.datetime({ offset: true }), z.iso.date()],
    'expected a time such as 2026-03-05T10:00:00Z, or a date',
  )
  .transform(Date.parse);
