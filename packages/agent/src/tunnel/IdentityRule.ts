import { OutgoingHttpHeaders } from 'node:http';
import { AGENT_REFUSAL } from '../protocol/headers';

const USER = /^user:[\w.-]{1,253}\/[!-.0-9;-~]{1,253}$/;
/** A copy of the common package's, on which the agent does not depend. */
export const RESERVED_GROUP = /^(system:|periscope-tier:|periscope-bridge$)/i;
const GROUP = /^[!-~]{1,400}$/;

/** Nothing else that the portal sends goes on: no token, no cookie, no header that an authenticating proxy would set. */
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
  /** Without one, no group but the tiers' is passed. */
  groupPrefix?: string;
}

/** Who the portal may be on this cluster. It is held here, since the portal is what may have been broken into. */
export class IdentityRule {
  constructor(private readonly allowed: Identities) {}

  /**
   * The headers that go on to the cluster, or a `IdentityDeniedError`. They are read as they were sent, name by name and value by
   * value: Node joins the values of a repeated header.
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
        throw refusal(`does not pass on the header ${name.slice(0, 100)}`);
      } else if (PASSED_ON.has(name)) {
        headers[name] = value;
      }
    }

    if (this.allowed.isShared) {
      if (users.length + groups.length > 0) {
        throw refusal('is set up for shared mode, and acts as nobody else');
      }
      return headers;
    }
    if (users.length === 0) {
      throw refusal('acts only as a user, and the call named nobody');
    }
    if (users.length > 1 || !USER.test(users[0])) {
      throw refusal('acts only as one user:<namespace>/<name>');
    }
    const stranger = groups.find(group => !this.#allows(group));
    if (stranger !== undefined) {
      throw refusal(`does not allow the group ${stranger.slice(0, 300)}`);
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

function refusal(what: string): IdentityDeniedError {
  return new IdentityDeniedError(`${AGENT_REFUSAL} ${what}`);
}
