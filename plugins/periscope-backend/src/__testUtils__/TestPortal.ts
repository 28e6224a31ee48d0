import { createBackend } from '@backstage/backend-defaults';
import {
  BackendFeature,
  coreServices,
  createServiceFactory,
  RootLoggerService,
  ServiceFactory,
} from '@backstage/backend-plugin-api';
import { mockCredentials, mockServices } from '@backstage/backend-test-utils';
import { Entity } from '@backstage/catalog-model';
import { catalogServiceRef } from '@backstage/plugin-catalog-node';
import { catalogServiceMock } from '@backstage/plugin-catalog-node/testUtils';
import { AuditRecord } from '@periscope/plugin-periscope-common';
import { freePort } from '@periscope/sandbox';
import { Knex } from 'knex';
import { ClientRequest, IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { periscopePlugin } from '../plugin';
import { CHECKOUT, CLUSTER_LOCATION, GROUP_TIERS, USERS } from './entities';
import { Measurement, metricsFactory } from './metricsFactory';
import { permissionsFactory, userInfoFactory } from './signInMocks';

export interface CallOptions {
  method?: string;
  headers?: Record<string, string | string[]>;
  /** An object is sent as JSON. */
  body?: object | string | Buffer;
}

export interface Reply {
  status: number;
  headers: IncomingMessage['headers'];
  text: string;
  json: ReturnType<typeof JSON.parse>;
}

export interface PortalOptions {
  /** Entries of periscope.catalog.credentials, less their backend and locations. */
  credentials?: object[];
  /** periscope.clusters */
  clusters?: object[];
  customResources?: object[];
  authorization?: object;
  agents?: object;
  audit?: object;
  shell?: object;
  elevation?: object;
  /** The portal's permission policy, which gives a decision's result. By default there is none. */
  policy?(user: string, permission: string): string;
  /** What the sign-in resolver says that a user owns. */
  ownership?: Record<string, string[]>;
  entities?: Entity[];
  database?: object;
  config?: object;
  port?: number;
  /** In place of Backstage's own. */
  services?: ServiceFactory[];
  /** Backend modules and other plugins. */
  features?: BackendFeature[];
  /** Further keys under `periscope`. */
  periscope?: object;
}

/** Periscope in a real Backstage backend, with its real HTTP stack. Sign-in and the catalog are mocks. */
export class TestPortal {
  static async start(options: PortalOptions): Promise<TestPortal> {
    const portal = new TestPortal(options.port ?? (await freePort()), options);
    try {
      await portal.backend.start();
    } catch (error) {
      await portal.stop();
      throw error;
    }
    return portal;
  }

  /** The catalog's content, which a test may change. */
  entities: Entity[];
  catalogIsDown = false;
  readonly logLines: string[] = [];
  /** The fields of each log line. */
  readonly logMeta: object[] = [];
  readonly measured: Measurement[] = [];
  knex!: Knex;
  private readonly backend = createBackend();

  private constructor(
    readonly port: number,
    options: PortalOptions,
  ) {
    this.entities = [...USERS, CHECKOUT, ...(options.entities ?? [])];
    const data = JSON.parse(JSON.stringify(appConfig(port, options)));
    this.backend.add(mockServices.rootConfig.factory({ data }));
    this.backend.add(mockServices.auth.factory());
    this.backend.add(userInfoFactory(options));
    if (options.policy) {
      this.backend.add(permissionsFactory(options.policy));
    }
    this.backend.add(this.loggerFactory());
    this.backend.add(metricsFactory(this.measured));
    this.backend.add(this.catalogFactory());
    options.services?.forEach(service => this.backend.add(service));
    this.backend.add(periscopePlugin);
    options.features?.forEach(feature => this.backend.add(feature));
  }

  async stop(): Promise<void> {
    await this.backend.stop();
    // Backstage leaves SQLite open, and the timer of its pool would keep Jest's worker from exiting.
    await this.knex?.destroy();
  }

  /**
   * Starts a request with the path exactly as given, which `fetch` would tidy. Without `as`, a user's name, the request
   * is anonymous.
   */
  open(
    as: string | undefined,
    path: string,
    { method, headers, body }: CallOptions = {},
  ): ClientRequest {
    const isJson = typeof body === 'object' && !Buffer.isBuffer(body);
    const bytes = isJson ? JSON.stringify(body) : body;
    return request({
      host: '127.0.0.1',
      port: this.port,
      agent: false,
      method: method ?? (body ? 'POST' : 'GET'),
      path: path.startsWith('http:') ? path : `/api/periscope/${path}`,
      headers: {
        ...(as && {
          authorization: mockCredentials.user.header(`user:default/${as}`),
        }),
        ...(isJson && { 'content-type': 'application/json' }),
        ...(bytes && { 'content-length': Buffer.byteLength(bytes) }),
        ...headers,
      },
    }).end(bytes);
  }

  stream(...args: Parameters<TestPortal['open']>): Promise<IncomingMessage> {
    return new Promise((resolve, reject) =>
      this.open(...args)
        .on('response', resolve)
        .on('error', reject),
    );
  }

  async call(...args: Parameters<TestPortal['open']>): Promise<Reply> {
    const response = await this.stream(...args);
    const body = await text(response);
    return {
      status: response.statusCode!,
      headers: response.headers,
      text: body,
      get json() {
        return JSON.parse(body);
      },
    };
  }

  /** A call through the proxy route, to the cluster `test`. */
  proxy(
    as: string | undefined,
    path: string,
    options?: CallOptions,
  ): Promise<Reply> {
    return this.call(as, `clusters/test/proxy${path}`, options);
  }

  async records(query: string = '', as = 'auditor'): Promise<AuditRecord[]> {
    const reply = await this.call(as, `audit?${query}`);
    if (reply.status !== 200) {
      throw new Error(reply.text);
    }
    return reply.json.items;
  }

  /** The record of the call that got this reply. */
  async recordOf(reply: Reply): Promise<AuditRecord | undefined> {
    const records = await this.records();
    return records.find(r => r.requestId === reply.headers['audit-id']);
  }

  private catalogFactory() {
    const catalog = new Proxy(catalogServiceMock(), {
      get: (_, method: string) => {
        if (this.catalogIsDown) {
          throw new Error('the catalog is down');
        }
        const current = catalogServiceMock({ entities: this.entities });
        return Reflect.get(current, method)?.bind(current);
      },
    });
    return createServiceFactory({
      service: catalogServiceRef,
      // A plugin-scoped service sees the plugin's own database, which is how tests get at it.
      deps: { database: coreServices.database },
      factory: async ({ database }) => {
        this.knex = await database.getClient();
        return catalog;
      },
    });
  }

  private loggerFactory() {
    const loggerWith = (fields: object): RootLoggerService => {
      const log = (message: string, more?: object): void => {
        const meta = { ...fields, ...more };
        this.logMeta.push(meta);
        this.logLines.push(`${message} ${more} ${JSON.stringify(meta)}`);
      };
      return {
        ...{ error: log, warn: log, info: log, debug: log },
        child: more => loggerWith({ ...fields, ...more }),
      };
    };
    return createServiceFactory({
      service: coreServices.rootLogger,
      deps: {},
      factory: () => loggerWith({}),
    });
  }
}

function appConfig(port: number, options: PortalOptions): object {
  return {
    backend: {
      baseUrl: `http://127.0.0.1:${port}`,
      listen: { host: '127.0.0.1', port },
      database: options.database ?? {
        client: 'better-sqlite3',
        connection: ':memory:',
      },
    },
    periscope: {
      authorization: {
        mode: 'tier',
        groupTiers: GROUP_TIERS,
        auditAdminGroups: ['security'],
        ...options.authorization,
      },
      agents: options.agents,
      audit: options.audit,
      shell: options.shell,
      elevation: options.elevation,
      clusters: options.clusters,
      customResources: options.customResources,
      catalog: {
        credentials: options.credentials?.map(entry => ({
          backend: 'token',
          locations: [CLUSTER_LOCATION],
          ...entry,
        })),
      },
      ...options.periscope,
    },
    ...options.config,
  };
}
