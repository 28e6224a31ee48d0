import { OutgoingHttpHeaders } from 'node:http';
import { AGENT_REFUSAL } from '../protocol/headers';

const USER = /^user:[\w.-]{1,253}\/[!-.0-9;-~]{1,253}$/;
/** A copy of the pattern in the common package, on which the agent does not depend. */
export const RESERVED_GROUP = /^(system:|periscope-tier:|periscope-bridge$)/i;
const GROUP = /^[!-~]{1,400}$/;

/** The only other headers that are forwarded. Tokens, cookies and an authenticating proxy's headers are dropped. */
const PASSED_ON = new Set([
  'accept',
  'accept-encoding',
  'audit-id',
  'content-length',
  'content-type',
  'user-agent',
  'sec-websocket-key',
  'sec-websocket-protocol',
  'sec-websocket-version',
]);

export class IdentityDeniedError extends Error {}

export interface Identities {
  /** The ServiceAccount acts as itself, and as nobody else. */
  isShared: boolean;
  tiers: string[];
  /** The prefix of the groups that may be impersonated. If absent, only the tiers' groups are allowed. */
  groupPrefix?: string;
}

/**
 * Limits the identities that the portal may use on this cluster. The agent enforces it in case the portal is
 * compromised.
 */
export class IdentityRule {
  constructor(private readonly allowed: Identities) {}

  /**
   * Returns the headers to forward to the cluster, or throws an `IdentityDeniedError`. It reads the raw headers,
   * because Node joins the values of a repeated header.
   */
  pass(rawHeaders: string[]): OutgoingHttpHeaders {
    const headers: OutgoingHttpHeaders = {};
    const users: string[] = [];
    const groups: string[] = [];
    for (let i = 0; i < rawHeaders.length; i += 2) {
      const name = rawHeaders[i].toLowerCase();
      const value = rawHeaders[i + 1];
      if (name === 'impersonate-user') {
        users.push(value);
      } else if (name === 'impersonate-group') {
        groups.push(value);
      } else if (name.startsWith('impersonate-')) {
        throw denial(`does not pass on the header ${name.slice(0, 100)}`);
      } else if (PASSED_ON.has(name)) {
        headers[name] = value;
      }
    }

    if (this.allowed.isShared) {
      if (users.length + groups.length > 0) {
        throw denial('is set up for shared mode, and acts as nobody else');
      }
      return headers;
    }
    if (users.length === 0) {
      throw denial('acts only as a user, and the call named nobody');
    }
    if (users.length > 1 || !USER.test(users[0])) {
      throw denial('acts only as one user:<namespace>/<name>');
    }
    const stranger = groups.find(group => !this.#allows(group));
    if (stranger !== undefined) {
      throw denial(`does not allow the group ${stranger.slice(0, 300)}`);
    }
    headers['impersonate-user'] = users[0];
    if (groups.length > 0) {
      headers['impersonate-group'] = groups;
    }
    return headers;
  }

  #allows(group: string): boolean {
    const { tiers, groupPrefix } = this.allowed;
    if (RESERVED_GROUP.test(group)) {
      return tiers.some(tier => group === `periscope-tier:${tier}`);
    }
    return Boolean(
      groupPrefix && GROUP.test(group) && group.startsWith(groupPrefix),
    );
  }
}

function denial(what: string): IdentityDeniedError {
  return new IdentityDeniedError(`${AGENT_REFUSAL} ${what}`);
}
