import { z } from 'zod';

/**
 * Text that other users will read. Bidirectional control characters are rejected, since they could show other words
 * than were stored.
 */
export function plainText(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .max(maxLength, `expected up to ${maxLength} characters`)
    .regex(
      /^(?:[^\p{Cc}\p{Cs}\u202A-\u202E\u2066-\u2069]|[\t\r\n])*$/u,
      'expected text without control characters',
    );
}
