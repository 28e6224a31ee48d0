import { contentOf, describeOperation } from './describeOperation';
import { json, JsonSchema, Operations, SCHEMAS, TEXT } from './Operation';
import { ACCESS } from './operations/access';
import { APPLY } from './operations/apply';
import { AUDIT } from './operations/audit';
import { CLUSTERS } from './operations/clusters';
import { ELEVATION } from './operations/elevation';
import { HELM } from './operations/helm';
import { LOCKS } from './operations/locks';
import { LOGS } from './operations/logs';
import { SHELLS } from './operations/shells';
import { TIMELINE } from './operations/timeline';
import { WORKLOADS } from './operations/workloads';
import { wireSchemas } from './wireSchemas';

const OPERATIONS_BY_TAG: Record<string, Operations> = {
  Access: ACCESS,
  Borrowing: ELEVATION,
  Clusters: CLUSTERS,
  Workloads: WORKLOADS,
  Timeline: TIMELINE,
  Logs: LOGS,
  Shells: SHELLS,
  Apply: APPLY,
  Helm: HELM,
  Audit: AUDIT,
  Locks: LOCKS,
  Description: {
    'GET /openapi.json': {
      id: 'getDescription',
      summary: 'This description',
      answer: json({ type: 'object' }),
    },
  },
};

/** OpenAPI cannot describe WebSocket routes. */
const WEBSOCKETS = {
  '/live': 'Workloads as they change, and follows of logs, for one page',
  '/upgrade': "Exec, attach and port-forward, in Kubernetes' subprotocols",
  '/agent': "The tunnel that a cluster's agent opens",
};

const BACKSTAGE_ERROR: JsonSchema = {
  type: 'object',
  properties: {
    error: {
      type: 'object',
      properties: { name: TEXT, message: TEXT },
      required: ['name', 'message'],
      additionalProperties: true,
    },
    request: { type: 'object', properties: { method: TEXT, url: TEXT } },
    response: {
      type: 'object',
      properties: { statusCode: { type: 'integer' } },
      required: ['statusCode'],
    },
  },
  required: ['error', 'response'],
};

export function describeApi(): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const [tag, operations] of Object.entries(OPERATIONS_BY_TAG)) {
    for (const [route, operation] of Object.entries(operations)) {
      const [method, path] = route.split(' ');
      paths[path] = {
        ...paths[path],
        [method.toLowerCase()]: describeOperation(tag, path, operation),
      };
    }
  }
  const refs = JSON.stringify(paths).matchAll(RegExp(`${SCHEMAS}(\\w+)`, 'g'));
  const typeNames = new Set([...refs].map(([, name]) => name));

  return {
    openapi: '3.1.0',
    info: {
      title: 'Periscope',
      version: '1',
      description:
        'Kubernetes as the signed-in user, with every change on record. ' +
        'A route that takes query parameters rejects unknown ones. Answers may gain fields. ' +
        'For `application/x-ndjson`, a schema is that of one line.',
      license: { name: 'Apache-2.0', identifier: 'Apache-2.0' },
    },
    servers: [{ url: '/api/periscope' }],
    security: [{ backstageUser: [] }],
    tags: Object.keys(OPERATIONS_BY_TAG).map(name => ({ name })),
    paths,
    'x-websockets': WEBSOCKETS,
    components: {
      securitySchemes: {
        backstageUser: {
          type: 'http',
          scheme: 'bearer',
          description:
            "A Backstage user's token, or that of a service that acts for one",
        },
      },
      responses: {
        Failure: {
          description:
            'The message names the cause. 400: bad input. 401: no valid token. 403: denied. 404: not found. ' +
            '409: a conflict. 413: too large. 429: too much at once. 502, 504: the cluster failed or is out of reach. ' +
            "503: the catalog or the audit history is unavailable. A cluster's own status may also be passed on.",
          content: contentOf(json(BACKSTAGE_ERROR)),
        },
      },
      schemas: wireSchemas([...typeNames]),
    },
  };
}
