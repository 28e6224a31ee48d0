import { randomUUID } from 'node:crypto';
import { waitFor } from '../waitFor';
import { ClusterAdmin } from './ClusterAdmin';

const API_VERSION = 'admissionregistration.k8s.io/v1';

/**
 * Resolves once the API server enforces the admission policies that it has now. It compiles them all together, about
 * once a second, so they are in force when a newer policy is.
 */
export async function waitForAdmission(admin: ClusterAdmin): Promise<void> {
  const name = `canary-${randomUUID()}`;
  const rule = {
    apiGroups: [''],
    apiVersions: ['v1'],
    operations: ['CREATE'],
    resources: ['configmaps'],
    resourceNames: [name],
  };
  await admin.apply(
    {
      apiVersion: API_VERSION,
      kind: 'ValidatingAdmissionPolicy',
      metadata: { name },
      spec: {
        matchConstraints: { resourceRules: [rule] },
        validations: [{ expression: 'false' }],
      },
    },
    {
      apiVersion: API_VERSION,
      kind: 'ValidatingAdmissionPolicyBinding',
      metadata: { name },
      spec: { policyName: name, validationActions: ['Deny'] },
    },
  );
  await waitFor('the admission policies', () =>
    admin.kubectl(['create', 'configmap', name, '--dry-run=server']).then(
      () => false,
      (error: Error) => error.message.includes('denied request'),
    ),
  );
  await admin.kubectl([
    'delete',
    'validatingadmissionpolicybinding,validatingadmissionpolicy',
    name,
    '--wait=false',
  ]);
}
