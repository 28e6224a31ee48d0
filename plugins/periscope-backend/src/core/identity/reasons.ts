import { InputError } from '@backstage/errors';
import {
  MAX_REASON_LENGTH,
  REASON_HEADER,
} from '@periscope/plugin-periscope-common';
import { IncomingHttpHeaders } from 'node:http';
import { z } from 'zod';
import { parseInput } from '../util/parseInput';

/** A user's reason, for the audit record. A blank one counts as none. */
export const reasonText = z
  .string()
  .trim()
  .max(MAX_REASON_LENGTH)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'expected one line of text');

export function withReason<T extends { reason?: string }>(
  caller: T,
  reason: string | undefined,
): T {
  return reason ? { ...caller, reason } : caller;
}

export function reasonInHeaders(
  headers: IncomingHttpHeaders,
): string | undefined {
  const given = headers[REASON_HEADER.toLowerCase()];
  if (typeof given !== 'string') {
    return undefined;
  }
  let text: string;
  try {
    // Node reads headers as Latin-1, so UTF-8 that was sent unencoded would be garbled.
    text = decodeURIComponent(Buffer.from(given, 'latin1').toString());
  } catch {
    throw new InputError(
      `${REASON_HEADER}: expected percent-encoded UTF-8, in which a percent sign is %25`,
    );
  }
  return parseInput(reasonText, text, REASON_HEADER) || undefined;
}
