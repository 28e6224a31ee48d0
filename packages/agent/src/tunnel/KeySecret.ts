import {
  createPrivateKey,
  generateKeyPairSync,
  hash,
  KeyObject,
} from 'node:crypto';
import { z } from 'zod';
import { ApiError, ApiServer } from '../cluster/ApiServer';
import { messageOf } from '../log';
import { publicKeyOf } from '../protocol/handshake';

const MAX_CONFLICTS = 5;

const storedKey = z.object({
  pem: z.string(),
  made: z.iso.datetime(),
  /** The hash of the token that the Secret had when the key was made. */
  token: z.string(),
});

/** The Secret's `keys`. A key stays `next` until the portal has taken it, so a crash on the way loses neither. */
const storedKeys = z.object({
  current: storedKey.optional(),
  next: storedKey.optional(),
});
type StoredKeys = z.infer<typeof storedKeys>;

interface Secret {
  data?: Record<string, string>;
}

export interface Keys {
  current?: KeyObject;
  next?: KeyObject;
  /** The enrolment token, as long as it may still be unused. */
  token?: string;
  /** The public key that a new tunnel will use. */
  wanted: string;
}

/** The one Secret that has the enrolment token and the key pair, which an agent's replicas share. */
export class KeySecret {
  readonly #path: string;

  constructor(
    private readonly apiServer: ApiServer,
    private readonly name: string,
    private readonly rotateAfterMs: number,
  ) {
    this.#path = `/api/v1/namespaces/${apiServer.namespace}/secrets/${encodeURIComponent(name)}`;
  }

  /** Makes a next key if there is none at all, the token is new, or the key is old. */
  read(): Promise<Keys> {
    return this.#change((keys, token) => {
      const { current, next } = keys;
      const isDue =
        !current || Date.now() - Date.parse(current.made) >= this.rotateAfterMs;
      const newest = next ?? current;
      // A new token never enrols a key from before it, which may be the very one that was revoked.
      const isTokenNew = token !== '' && newest?.token !== hashOf(token);
      return isTokenNew || (isDue && !next)
        ? { current, next: newKey(token) }
        : keys;
    });
  }

  /** Makes the next key the current one, after the portal has accepted it. */
  adopt(publicKey: string): Promise<Keys> {
    return this.#change(keys =>
      keys.next && publicKeyOf(createPrivateKey(keys.next.pem)) === publicKey
        ? { current: keys.next }
        : keys,
    );
  }

  async #change(
    change: (keys: StoredKeys, token: string) => StoredKeys,
  ): Promise<Keys> {
    for (let conflicts = 0; ; conflicts++) {
      try {
        const secret = await this.apiServer.json<Secret>('GET', this.#path);
        const text = (key: string): string => atob(secret.data?.[key] ?? '');
        const token = text('token').trim();
        const before = parseKeys(text('keys'));
        const after = change(before, token);
        if (after !== before) {
          // The update carries the resourceVersion, so that only one of two racing replicas creates a key.
          await this.apiServer.json('PUT', this.#path, {
            ...secret,
            data: { ...secret.data, keys: btoa(JSON.stringify(after)) },
          });
        }
        return opened(after, token);
      } catch (error) {
        const isConflict = error instanceof ApiError && error.status === 409;
        if (!isConflict || conflicts >= MAX_CONFLICTS) {
          throw new Error(
            `the Secret ${this.name} cannot be used: ${messageOf(error)}`,
          );
        }
      }
    }
  }
}

function parseKeys(text: string): StoredKeys {
  try {
    return storedKeys.parse(JSON.parse(text || '{}'));
  } catch {
    // The parser's own message would quote a private key.
    throw new Error(
      'its "keys" are not as the agent wrote them. Remove that entry, and enrol again',
    );
  }
}

function hashOf(token: string): string {
  return hash('sha256', token);
}

function newKey(token: string): z.infer<typeof storedKey> {
  const { privateKey } = generateKeyPairSync('ed25519');
  return {
    pem: String(privateKey.export({ type: 'pkcs8', format: 'pem' })),
    made: new Date().toISOString(),
    token: hashOf(token),
  };
}

function opened(keys: StoredKeys, token: string): Keys {
  const [current, next] = [keys.current, keys.next].map(
    key => key && createPrivateKey(key.pem),
  );
  const newest = next ?? current;
  const isUnspent = next && token && keys.current?.token !== hashOf(token);
  return {
    current,
    next,
    token: isUnspent ? token : undefined,
    wanted: newest ? publicKeyOf(newest) : '',
  };
}
