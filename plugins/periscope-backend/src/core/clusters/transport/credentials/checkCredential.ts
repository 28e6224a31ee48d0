import { parseProxyUrl } from '@internal/periscope-connections';
import type { ClusterCredential } from '@periscope/plugin-periscope-node';
import { z } from 'zod';
import {
  parseCaCertificate,
  parseToken,
} from '../../../config/credentialFiles';
import { parseServerUrl, serverAddress } from '../../../config/serverMatcher';
import { knownKeys, parsedString, parseInput } from '../../../util/parseInput';

/** As large as the files that a kubeconfig may name. */
const MAX_PEM_LENGTH = 10 * 1024 * 1024;

const pem = z.string().max(MAX_PEM_LENGTH);

/** Empty text counts as absent, as it does in a kubeconfig and in an exec plugin's answer. */
const optional = <T>(schema: z.ZodType<T>): z.ZodType<T | undefined> =>
  z.preprocess(value => (value === '' ? undefined : value), schema.optional());

const credential = knownKeys({
  token: optional(parsedString(parseToken)).optional(),
  clientCertificate: optional(pem).optional(),
  clientKey: optional(pem).optional(),
  expiresAt: z.date().optional(),
  refreshAfterMs: z.number().optional(),
  endpoint: knownKeys({
    server: z
      .string()
      .max(2048)
      .pipe(parsedString(url => serverAddress(parseServerUrl(url)))),
    caData: optional(pem.pipe(parsedString(parseCaCertificate))).optional(),
    tlsServerName: z.string().max(253).optional(),
    proxyUrl: optional(
      z
        .string()
        .max(2048)
        .pipe(parsedString(url => parseProxyUrl(url).href)),
    ).optional(),
  }).optional(),
}).refine(
  ({ token, clientCertificate, clientKey }) =>
    token || (clientCertificate && clientKey),
  'expected a token, or a clientCertificate with its clientKey',
);

/** Validates what any credential source returns. An error names the key, and never quotes a value. */
export function checkCredential(given: unknown): ClusterCredential {
  return parseInput(credential, given, 'credential');
}
