import { createPublicKey, KeyObject, sign, verify } from 'node:crypto';
import { RawData } from 'ws';
import { z } from 'zod';
import { AGENT_VERSION } from '../version';

/** The path of the agent's WebSocket, relative to the plugin's base URL. */
export const AGENT_PATH = '/agent';

export const CLOSE_CODES = {
  /** One code for every rejection, so that an attacker cannot tell how close a guess was. */
  refused: 4401,
  tryLater: 1013,
} as const;

const MAX_MESSAGE_BYTES = 16 * 1024;

const id = z.string().regex(/^[\w-]{1,64}$/);
const replicas = z.array(id).max(200);

/** The portal's first message. */
export const challenge = z.object({ replica: id, nonce: id });
export type Challenge = z.infer<typeof challenge>;

/** An Ed25519 public key and its signature, both in base64url. */
const proof = z.object({
  key: z.string().regex(/^[\w-]{42}[AEIMQUYcgkosw048]$/),
  signature: z.string().regex(/^[\w-]{86}$/),
});

/** The agent's answer. It offers a `next` key to enrol with `token`, or to take the place of `current`. */
export const hello = z.object({
  cluster: z.string().regex(/^[\w.-]{1,63}$/),
  version: z.string().regex(/^[\w.+-]{1,40}$/),
  /** The same on every tunnel of one process. */
  instance: id,
  current: proof.optional(),
  next: proof.optional(),
  token: z.string().max(200).optional(),
});
export type Hello = z.infer<typeof hello>;

/** The portal's reply to `hello`. After it, binary messages are HTTP/2 and text messages are `Replicas`. */
export const welcome = z.object({ key: z.string(), replicas });
export type Welcome = z.infer<typeof welcome>;

/** The portal's replicas that are alive. */
export const replicasNow = z.object({ replicas });
export type Replicas = z.infer<typeof replicasNow>;

/** Parses a message, or returns undefined if it is not the expected one. Keys that a later version adds are ignored. */
export function readMessage<T>(
  schema: z.ZodType<T>,
  data: RawData,
): T | undefined {
  try {
    const bytes = data as Buffer;
    return bytes.length > MAX_MESSAGE_BYTES
      ? undefined
      : schema.parse(JSON.parse(bytes.toString()));
  } catch {
    return undefined;
  }
}

export function publicKeyOf(privateKey: KeyObject): string {
  return String(createPublicKey(privateKey).export({ format: 'jwk' }).x);
}

/** The signed text includes both keys, so that an intermediary cannot substitute its own key as the next one. */
function signedText(
  nonce: string,
  cluster: string,
  current: string | undefined,
  next: string | undefined,
): Buffer {
  return Buffer.from(
    JSON.stringify(['periscope-agent/1', nonce, cluster, current, next]),
  );
}

export function sayHello(
  nonce: string,
  agent: Pick<Hello, 'cluster' | 'instance' | 'token'>,
  keys: { current?: KeyObject; next?: KeyObject },
): Hello {
  const { current, next } = keys;
  const text = signedText(
    nonce,
    agent.cluster,
    current && publicKeyOf(current),
    next && publicKeyOf(next),
  );
  const prove = (key: KeyObject | undefined): Hello['current'] =>
    key && {
      key: publicKeyOf(key),
      signature: sign(null, text, key).toString('base64url'),
    };
  return {
    ...agent,
    version: AGENT_VERSION,
    current: prove(current),
    next: prove(next),
  };
}

/** Whether the sender holds every key that it names. */
export function isProved(
  nonce: string,
  { cluster, current, next }: Hello,
): boolean {
  const text = signedText(nonce, cluster, current?.key, next?.key);
  const proofs = [current, next].filter(given => given !== undefined);
  try {
    return (
      proofs.length > 0 &&
      proofs.every(({ key, signature }) =>
        verify(
          null,
          text,
          { format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x: key } },
          Buffer.from(signature, 'base64url'),
        ),
      )
    );
  } catch {
    return false;
  }
}
