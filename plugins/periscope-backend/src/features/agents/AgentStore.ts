import { Knex } from 'knex';
import { hash, randomBytes, randomUUID } from 'node:crypto';

const TABLE = 'agents';
const TOKEN_LIFE_MS = 15 * 60_000;
/** Lets secret scanners recognise a token. */
const TOKEN_PREFIX = 'psa_';

/** PostgreSQL's driver gives 64-bit integers as strings. */
type Milliseconds = number | string | null;

export interface AgentRow {
  cluster: string;
  token_hash: string | null;
  token_expires_ms: Milliseconds;
  token_minted_by: string | null;
  enrolment: string | null;
  enrolled_by: string | null;
  public_key: string | null;
  key_since_ms: Milliseconds;
  revoked_ms: Milliseconds;
  version: string | null;
  contact_ms: Milliseconds;
}

const NO_TOKEN = {
  token_hash: null,
  token_expires_ms: null,
  token_minted_by: null,
};

/** A token has 256 random bits, so a plain hash is enough. */
export function hashOfToken(token: string): string {
  return hash('sha256', token);
}

export function hasLiveToken(row: AgentRow | undefined): boolean {
  return Number(row?.token_expires_ms) > Date.now();
}

/** A key's fingerprint as ssh-keygen shows it, truncated. */
export function fingerprintOf(publicKey: string): string {
  return `SHA256:${hash('sha256', Buffer.from(publicKey, 'base64url'), 'base64url').slice(0, 20)}`;
}

/** Each cluster's enrolment token and agent key. Clusters are named in lower case. */
export class AgentStore {
  constructor(private readonly knex: Knex) {}

  all(): Promise<AgentRow[]> {
    return this.#rows().select();
  }

  find(cluster: string): Promise<AgentRow | undefined> {
    return this.#rows().where({ cluster }).first();
  }

  /** Replaces the cluster's last token. The cluster's key, if it has one, works until the new token is used. */
  async mint(
    cluster: string,
    mintedBy: string,
  ): Promise<{ token: string; expiresAt: Date }> {
    const token = TOKEN_PREFIX + randomBytes(32).toString('base64url');
    const expiresAt = new Date(Date.now() + TOKEN_LIFE_MS);
    await this.#rows()
      .insert({
        cluster,
        token_hash: hashOfToken(token),
        token_expires_ms: expiresAt.getTime(),
        token_minted_by: mintedBy,
      })
      .onConflict('cluster')
      .merge();
    return { token, expiresAt };
  }

  /** Spends the row's token. False if it has already been spent. */
  async enrol(row: AgentRow, publicKey: string): Promise<boolean> {
    const count = await this.#rows()
      .where({ cluster: row.cluster, token_hash: row.token_hash })
      .where('token_expires_ms', '>', Date.now())
      .update({
        ...NO_TOKEN,
        enrolment: randomUUID(),
        enrolled_by: row.token_minted_by,
        public_key: publicKey,
        key_since_ms: Date.now(),
        revoked_ms: null,
      });
    return count > 0;
  }

  /** False if the row's key has been replaced or revoked meanwhile. */
  async rotate(row: AgentRow, publicKey: string): Promise<boolean> {
    const count = await this.#rows()
      .where({ cluster: row.cluster, public_key: row.public_key })
      .update({ public_key: publicKey, key_since_ms: Date.now() });
    return count > 0;
  }

  /** Revokes the key, and any unused token. */
  async revoke(cluster: string): Promise<void> {
    await this.#rows()
      .where({ cluster })
      .update({
        ...NO_TOKEN,
        enrolment: null,
        public_key: null,
        key_since_ms: null,
        revoked_ms: Date.now(),
      });
  }

  async noteContact(clusters: string[], version: string): Promise<void> {
    for (let at = 0; at < clusters.length; at += 500) {
      await this.#rows()
        .whereIn('cluster', clusters.slice(at, at + 500))
        .update({ version, contact_ms: Date.now() });
    }
  }

  #rows(): Knex.QueryBuilder<AgentRow, AgentRow[]> {
    return this.knex<AgentRow>(TABLE);
  }
}
