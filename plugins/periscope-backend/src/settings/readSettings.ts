import { RootConfigService } from '@backstage/backend-plugin-api';
import { Tier, TIERS } from '@periscope/plugin-periscope-common';
import { accessSync, constants, statSync } from 'node:fs';
import { z } from 'zod';
import {
  fullEntityRef,
  knownKeys,
  parsedString,
  parseInput,
} from '../lib/parseInput';
import { locationMatcher } from './locationMatcher';
import { serverMatcher } from './serverMatcher';
import { Authorization, Settings } from './Settings';

const group = parsedString(name => {
  const ref = fullEntityRef(name, 'group');
  if (!ref.startsWith('group:')) {
    throw new Error('expected a group, as name or group:namespace/name');
  }
  return ref;
});

const groupTiers = z
  .record(z.string(), z.enum(TIERS))
  .transform((tiers, context) => {
    const byRef = new Map<string, Tier>();
    for (const [name, tier] of Object.entries(tiers)) {
      const { data: ref, error } = group.safeParse(name);
      if (ref && (byRef.get(ref) ?? tier) === tier) {
        byRef.set(ref, tier);
      } else {
        const message =
          error?.issues[0].message ?? `${ref} is listed with two tiers`;
        context.addIssue({ code: 'custom', path: [name], message });
      }
    }
    return byRef;
  });

const mode = z.enum(['tier']);

const authorization = knownKeys({
  mode,
  groupTiers: groupTiers.optional(),
  defaultTier: z
    .enum(['', ...TIERS])
    .transform(tier => tier || null)
    .optional(),
  auditAdminGroups: z.array(group).optional(),
});

const readableFile = parsedString(path => {
  accessSync(path, constants.R_OK);
  if (!statSync(path).isFile()) {
    throw new Error(`${path} is not a file`);
  }
  return path;
});

const credential = knownKeys({
  backend: z.enum(['token']),
  tokenFile: readableFile,
  locations: z.array(parsedString(locationMatcher)).min(1),
  servers: z.array(parsedString(serverMatcher)).min(1),
  authorization: authorization.partial().optional(),
});

const periscope = knownKeys({
  // An empty object in place of a missing one, so that the error names the missing key inside it.
  authorization: z.preprocess(value => value ?? {}, authorization),
  audit: knownKeys({ visibility: z.enum(['self']).optional() }).optional(),
  catalog: knownKeys({
    credentials: z.array(credential).optional(),
  }).optional(),
});

/** Reads `periscope` from app-config. A wrong setting throws, with its key and the allowed values. */
export function readSettings(config: RootConfigService): Settings {
  // As one value: Backstage's key syntax cannot address a key such as group:default/engineering.
  const raw = config.getOptional('periscope') ?? {};
  const parsed = parseInput(periscope, raw, 'periscope');

  const defaults: Authorization = {
    groupTiers: new Map(),
    defaultTier: null,
    auditAdminGroups: [],
    ...parsed.authorization,
  };
  return {
    authorization: defaults,
    credentials: (parsed.catalog?.credentials ?? []).map(entry => ({
      source: { backend: entry.backend, tokenFile: entry.tokenFile },
      listsLocation: location => entry.locations.some(is => is(location)),
      listsServer: server => entry.servers.some(is => is(server)),
      authorization: { ...defaults, ...entry.authorization },
    })),
  };
}
