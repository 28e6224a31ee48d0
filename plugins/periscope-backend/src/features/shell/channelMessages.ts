import { z } from 'zod';
import { Closing } from './ShellRegister';

const status = z.object({
  status: z.string(),
  details: z
    .object({
      causes: z.array(
        z.object({
          reason: z.string().optional(),
          message: z.string().optional(),
        }),
      ),
    })
    .optional()
    .catch(undefined),
});

const side = z.int().min(1).max(65_535);
const size = z.object({ width: side, height: side });

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** How a command ended, from the Status on channel 3. The Status message is left out, since it quotes the arguments. */
export function closingOfStatus(text: string): Closing | undefined {
  const parsed = status.safeParse(parseJson(text)).data;
  if (!parsed) {
    return undefined;
  }
  const code =
    parsed.status === 'Success'
      ? '0'
      : parsed.details?.causes.find(({ reason }) => reason === 'ExitCode')
          ?.message;
  return code && /^-?\d{1,10}$/.test(code)
    ? { ended: 'exited', exitCode: Number(code) }
    : { ended: 'failed' };
}

/** A message on channel 4, whose keys Go reads in any letter case. */
export function sizeOfResize(text: string): z.infer<typeof size> | undefined {
  return size.safeParse(parseJson(text.toLowerCase())).data;
}

/** The message with which a client of version 5 says that its input has ended. */
export function isEndOfInput(message: Buffer): boolean {
  return message.length === 2 && message[0] === 255 && message[1] === 0;
}
