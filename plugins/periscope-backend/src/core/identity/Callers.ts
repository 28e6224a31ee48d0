import {
  AuthService,
  BackstageCredentials,
  BackstageUserPrincipal,
  HttpAuthService,
} from '@backstage/backend-plugin-api';
import { NotAllowedError } from '@backstage/errors';
import { Lock } from '@periscope/plugin-periscope-common';
import { Request } from 'express';
import { LRUCache } from 'lru-cache';
import { hash, randomUUID } from 'node:crypto';
import type { Locks } from '../lockStore/Locks';
import type { Workers } from '../workers/Workers';
import { Offload } from '../workers/workerTask';
import { HeldGrant, UserWithGrants } from './accessOf';
import { reasonInHeaders, withReason } from './reasons';
import { User, UserResolver } from './UserResolver';

type UserCredentials = BackstageCredentials<BackstageUserPrincipal>;

/** The user behind one request to Periscope. */
export interface Caller {
  user: UserWithGrants;
  credentials: BackstageCredentials;
  /** Made here, never taken from the client. */
  requestId: string;
  /** The service that makes the request for the user, if one does. */
  via?: string;
  sourceAddress?: string;
  /** Why, in the user's own words. It goes on each record of the request. */
  reason?: string;
  /** The user with their current groups and grants, for work that outlasts the request's start. */
  recheck(): Promise<UserWithGrants>;
  /** Calls back if the user is locked, to end what stays open. Gives a function that stops watching. */
  whenLocked(onLock: (lock: Lock) => void): () => void;
  offload: Offload;
}

export class Callers {
  readonly #byRequest = new WeakMap<Request, Caller>();
  readonly #verified = new LRUCache<string, UserCredentials>({
    max: 10_000,
    ttl: 10_000,
  });

  constructor(
    private readonly services: { auth: AuthService; httpAuth: HttpAuthService },
    private readonly users: UserResolver,
    private readonly parts: {
      activeGrants: { heldBy(user: User): HeldGrant[] };
      locks: Pick<Locks, 'on' | 'watch'>;
      workers: Pick<Workers, 'run'>;
    },
  ) {}

  /** Rejects with 401 for an anonymous request, and 403 for a service that acts for no user. */
  async identify(request: Request): Promise<Caller> {
    // Read at once: a socket forgets its peer when it closes.
    const sourceAddress = request.ip;
    const caller = await this.#callerOf(
      await this.#credentialsOf(request),
      sourceAddress,
    );
    this.#byRequest.set(request, caller);
    return withReason(caller, reasonInHeaders(request.headers));
  }

  /** The caller of a request that has already been identified. */
  known(request: Request): Caller | undefined {
    return this.#byRequest.get(request);
  }

  /** Like `identify`, for a WebSocket, which has to check again as long as it is open. */
  async fromToken(
    token: string,
    sourceAddress: string | undefined,
  ): Promise<Caller> {
    const { auth } = this.services;
    const credentials = await auth.authenticate(token);
    if (!auth.isPrincipal(credentials, 'user')) {
      throw new NotAllowedError('Only users may call Periscope.');
    }
    return this.#callerOf(credentials, sourceAddress);
  }

  /** Like `identify`, for a Backstage action, which is given credentials and no request. */
  async fromCredentials(credentials: BackstageCredentials): Promise<Caller> {
    if (!this.services.auth.isPrincipal(credentials, 'user')) {
      throw new NotAllowedError(
        "Periscope's actions run as a user, and this call came from a service that acts for no user. " +
          "Run the template as a signed-in user, or give the MCP client a user's token in place of a static one.",
      );
    }
    return this.#callerOf(credentials, undefined);
  }

  /** Checking a token's signature would take a seventh of the backend's time for a proxied write, and kubectl sends one token many times. */
  async #credentialsOf(request: Request): Promise<UserCredentials> {
    const { authorization } = request.headers;
    // Without a bearer token, it may be a cookie that signs the request in.
    const key =
      /^Bearer [\w.~+/=-]+$/.test(authorization ?? '') &&
      hash('sha256', authorization ?? '', 'base64');
    const known = key && this.#verified.get(key);
    if (known && Date.now() < (known.expiresAt?.getTime() ?? Infinity)) {
      return known;
    }
    const credentials = await this.services.httpAuth.credentials(request, {
      allow: ['user'],
    });
    if (key) {
      this.#verified.set(key, credentials);
    }
    return credentials;
  }

  async #callerOf(
    credentials: UserCredentials,
    sourceAddress: string | undefined,
  ): Promise<Caller> {
    const { locks, workers } = this.parts;
    const user = await this.#find(credentials);
    return {
      user,
      credentials,
      requestId: randomUUID(),
      via: credentials.principal.actor?.subject,
      sourceAddress,
      recheck: () => this.#find(credentials),
      whenLocked: onLock => locks.watch(user, onLock),
      offload: (task, ...args) => workers.run(user.ref, task, args),
    };
  }

  async #find(credentials: UserCredentials): Promise<UserWithGrants> {
    const user = await this.users.find(credentials);
    const { activeGrants, locks } = this.parts;
    return {
      ...user,
      activeGrants: activeGrants.heldBy(user),
      lock: () => locks.on(user),
    };
  }
}
