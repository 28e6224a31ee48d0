import {
  AuthService,
  BackstageCredentials,
  BackstageUserPrincipal,
  HttpAuthService,
} from '@backstage/backend-plugin-api';
import { NotAllowedError } from '@backstage/errors';
import { Request } from 'express';
import { randomUUID } from 'node:crypto';
import { People, Person } from './People';

/** The person behind one request to Periscope. */
export interface Caller {
  person: Person;
  credentials: BackstageCredentials;
  /** Made here, never taken from the client. */
  requestId: string;
  /** The service that makes the request for the person, if one does. */
  via?: string;
  sourceAddress?: string;
  /** The person with the groups that they have now, for work that outlasts the request's start. */
  recheck(): Promise<Person>;
}

export class Callers {
  readonly #byRequest = new WeakMap<Request, Caller>();

  constructor(
    private readonly services: { auth: AuthService; httpAuth: HttpAuthService },
    private readonly people: People,
  ) {}

  /** Rejects with 401 for nobody, and 403 for a service that acts for no person. */
  async identify(request: Request): Promise<Caller> {
    // Read at once: a socket forgets its peer when it closes.
    const sourceAddress = request.ip;
    const credentials = await this.services.httpAuth.credentials(request, {
      allow: ['user'],
    });
    const caller = await this.#callerOf(credentials, sourceAddress);
    this.#byRequest.set(request, caller);
    return caller;
  }

  /** Who a request has already been found to come from. */
  known(request: Request): Caller | undefined {
    return this.#byRequest.get(request);
  }

  /** The same, for a WebSocket, which has to ask again as long as it is open. */
  async fromToken(
    token: string,
    sourceAddress: string | undefined,
  ): Promise<Caller> {
    const { auth } = this.services;
    const credentials = await auth.authenticate(token);
    if (!auth.isPrincipal(credentials, 'user')) {
      throw new NotAllowedError('Only people may call Periscope.');
    }
    return this.#callerOf(credentials, sourceAddress);
  }

  async #callerOf(
    credentials: BackstageCredentials<BackstageUserPrincipal>,
    sourceAddress: string | undefined,
  ): Promise<Caller> {
    return {
      person: await this.people.find(credentials),
      credentials,
      requestId: randomUUID(),
      via: credentials.principal.actor?.subject,
      sourceAddress,
      recheck: () => this.people.find(credentials),
    };
  }
}
