import { healthByConventions } from './conventions';
import { reworded } from './status';
import type { KindRule } from './types';

const apiGroup = 'external-secrets.io';

export const externalSecrets: KindRule[] = [
  {
    apiGroup,
    kinds: ['ExternalSecret'],
    health: object =>
      reworded(
        healthByConventions(object),
        'could not sync its Secret',
        'Check that its store is ready, and that the provider has each remote key.',
      ),
  },
  {
    apiGroup,
    kinds: ['SecretStore', 'ClusterSecretStore'],
    health: object =>
      reworded(
        healthByConventions(object),
        'cannot use its provider',
        'Check the address and the credentials in spec.provider.',
      ),
  },
];
