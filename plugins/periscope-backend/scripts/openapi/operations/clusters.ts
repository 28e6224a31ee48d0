import {
  clustersQuery,
  connectionCheckQuery,
} from '../../../src/features/access/accessRoutes';
import { json, Operation, Operations, wire } from '../Operation';

const ANYTHING = { '*/*': {} };

function proxied(method: string): [string, Operation] {
  const hasBody = !['Get', 'Head'].includes(method);
  return [
    `${method.toUpperCase()} /clusters/{cluster}/proxy/{path}`,
    {
      id: `proxy${method}`,
      summary: 'The Kubernetes API, as the caller',
      description:
        "The query, the body and the answer are Kubernetes' own, and watches pass through as streams. " +
        "Periscope's own errors are Kubernetes `Status` objects. " +
        'The header `X-Periscope-Reason` gives a percent-encoded reason for the audit record.',
      notes: {
        path: 'The rest of the path, such as `api/v1/pods`. Its slashes must not be encoded',
      },
      body: hasBody ? ANYTHING : undefined,
      isBodyOptional: true,
      answer: ANYTHING,
      failure: ANYTHING,
    },
  ];
}

export const CLUSTERS: Operations = {
  'GET /clusters': {
    id: 'listClusters',
    summary: 'Every cluster, and how it answers the caller',
    query: clustersQuery,
    notes: {
      entityRef:
        'Lists only the clusters of this service, or the cluster that this cluster entity is or stands for',
    },
    answer: json(wire('ClusterList')),
  },
  'GET /clusters/{cluster}/diagnosis': {
    id: 'diagnoseCluster',
    summary: "Checks a cluster's connection, credential and roles",
    query: connectionCheckQuery,
    answer: json(wire('Diagnosis')),
  },
  'GET /clusters/{cluster}/overview': {
    id: 'getClusterOverview',
    summary: "A cluster's version, and how many of its pods fail",
    answer: json(wire('ClusterOverview')),
  },
  'GET /clusters/{cluster}/kinds': {
    id: 'listKinds',
    summary: 'The kinds that a cluster can list',
    answer: json(wire('ClusterKinds')),
  },
  'GET /clusters/{cluster}/agent': {
    id: 'getAgent',
    summary: "How a cluster's agent is",
    answer: json(wire('AgentStatus')),
  },
  'POST /clusters/{cluster}/agent/token': {
    id: 'mintAgentToken',
    summary: 'Mints the token that an agent enrols with',
    status: 201,
    answer: json(wire('AgentToken')),
  },
  'POST /clusters/{cluster}/agent/revoke': {
    id: 'revokeAgent',
    summary: "Revokes an agent's key",
    answer: json(wire('AgentStatus')),
  },
  ...Object.fromEntries(
    ['Get', 'Head', 'Post', 'Put', 'Patch', 'Delete'].map(proxied),
  ),
};
