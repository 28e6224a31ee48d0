import {
  matrixQuery,
  reviewQuery,
  rolesQuery,
  whoCanQuery,
} from '../../../src/features/access/rbacRoutes';
import { json, Operations, wire } from '../Operation';

export const ACCESS: Operations = {
  'GET /whoami': {
    id: 'whoAmI',
    summary: 'Who the caller is to Periscope',
    answer: json(wire('WhoAmI')),
  },
  'GET /clusters/{cluster}/access': {
    id: 'getMyAccess',
    summary: "The caller's tier on a cluster, and where it comes from",
    answer: json(wire('MyAccess')),
  },
  'GET /clusters/{cluster}/access/matrix': {
    id: 'getAccessMatrix',
    summary: 'What the caller may do with each resource',
    query: matrixQuery,
    notes: { search: "A part of a resource's name" },
    answer: json(wire('AccessMatrix')),
  },
  'GET /clusters/{cluster}/rbac/who-can': {
    id: 'whoCan',
    summary: "Whom the cluster's RBAC lets do something",
    query: whoCanQuery,
    notes: {
      resource:
        'Such as `secrets` or `deployments.apps/scale`, or a path such as `/metrics`',
      name: "One object's name",
      namespace: 'Across the cluster without it',
    },
    answer: json(wire('WhoCan')),
  },
  'GET /clusters/{cluster}/rbac/roles': {
    id: 'getRolesOfSubject',
    summary: 'The roles that a user, a group or a ServiceAccount holds',
    query: rolesQuery,
    notes: { name: "A ServiceAccount's is `namespace/name`" },
    answer: json(wire('SubjectRoles')),
  },
  'GET /clusters/{cluster}/rbac/review': {
    id: 'reviewRbac',
    summary: "What is wrong with a cluster's RBAC",
    query: reviewQuery,
    notes: {
      bootstrap: "Also reviews Kubernetes' own roles and bindings",
      namespace: 'Keeps only the findings on objects in it',
    },
    answer: json(wire('RbacReview')),
  },
};
