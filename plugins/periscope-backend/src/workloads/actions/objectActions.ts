import { ConflictError, InputError, NotFoundError } from '@backstage/errors';
import {
  ActionInputs,
  JsonMap,
  ManifestError,
  mapAt,
  printYaml,
  readYaml,
  textAt,
  withoutServerFields,
} from '@periscope/plugin-periscope-common';
import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { unifiedDiff } from '../../lib/unifiedDiff';
import { holdsSecrets, NO_MASKED_EDIT } from '../object/describeObject';
import { fingerprintOf } from '../object/fingerprintOf';
import { Action, withBody } from './Action';

export const remove: Action<ActionInputs['delete']> = {
  input: { uid: z.string().max(100).optional() },
  // As kubectl does. The server's own default leaves a Job's pods behind.
  plan: (target, { uid }) => ({
    call: withBody('DELETE', target.path, {
      propagationPolicy: 'Background',
      preconditions: { uid },
    }),
  }),
};

export const evict: Action<ActionInputs['evict']> = {
  input: { uid: z.string().max(100).optional() },
  plan: ({ path, place }, { uid }) => ({
    call: withBody('POST', `${path}/eviction`, {
      apiVersion: 'policy/v1',
      kind: 'Eviction',
      metadata: { name: place.name },
      deleteOptions: { preconditions: { uid } },
    }),
  }),
};

export const reveal: Action<ActionInputs['reveal']> = {
  input: {
    key: z.string().regex(/^[-.\w]{1,253}$/, "expected one of a Secret's keys"),
  },
  plan: ({ path, place }, { key }) => ({
    call: { method: 'GET', path, details: { key } },
    result(secret) {
      const base64 = textAt(secret, 'data', key);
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

/** Replaces the object, as long as nothing but its status has changed since it was read. */
export const edit: Action<ActionInputs['edit']> = {
  input: {
    yaml: z.string(),
    fingerprint: z.string().max(100).optional(),
    dryRun: z.boolean().optional(),
  },
  async plan(target, { yaml, fingerprint, dryRun }) {
    const { gateway, caller, cluster } = target.asker;
    const { object: live } = await gateway.read(caller, cluster, {}, reader =>
      reader.row(target.place),
    );
    if (holdsSecrets(target, live)) {
      throw new InputError(NO_MASKED_EDIT);
    }
    const edited = readOneObject(yaml);
    const identityOf = (object: JsonMap): string =>
      [
        object.apiVersion,
        object.kind,
        ...['namespace', 'name'].map(key => textAt(object, 'metadata', key)),
      ].join(' ');
    if (identityOf(edited) !== identityOf(live)) {
      throw new InputError(
        'An edit cannot change apiVersion, kind, namespace or name. Use Apply YAML to make another object.',
      );
    }
    const version = textAt(edited, 'metadata', 'resourceVersion');
    if (!version) {
      throw new InputError(
        'Keep metadata.resourceVersion, in quotes: it is how a change that was made meanwhile is noticed.',
      );
    }
    const { resourceVersion } = mapAt(live, 'metadata');
    if (version !== resourceVersion && fingerprint !== fingerprintOf(live)) {
      throw new ConflictError(
        `${target.kind} ${target.place.name} has changed since you opened it, so nothing was saved. Load it again, and repeat your edit.`,
      );
    }

    const replacement = {
      ...edited,
      metadata: { ...mapAt(edited, 'metadata'), resourceVersion },
      // Left out, it would be erased from a custom resource that has no status subresource.
      status: live.status,
    };
    const query = new URLSearchParams({
      fieldValidation: 'Strict',
      ...(dryRun && { dryRun: 'All' }),
    });
    const print = (object: JsonMap): string =>
      printYaml(withoutServerFields(object).object);
    return {
      call: {
        ...withBody('PUT', target.path, replacement),
        query,
      },
      result: result =>
        print(live) === print(result)
          ? {}
          : {
              diff: unifiedDiff(print(live), print(result), ['live', 'result']),
            },
    };
  },
};

function readOneObject(yaml: string): JsonMap {
  try {
    const [document, ...more] = readYaml(yaml).documents;
    if (!document || more.length > 0) {
      throw new ManifestError('Give exactly one document.');
    }
    if ('error' in document) {
      throw document.error;
    }
    return mapAt(document.value);
  } catch (error) {
    throw error instanceof ManifestError
      ? new InputError(error.message)
      : error;
  }
}
