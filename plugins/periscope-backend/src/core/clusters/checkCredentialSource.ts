import { InputError } from '@backstage/errors';
import type { CredentialSource } from '@periscope/plugin-periscope-node';
import { CatalogCredential, CredentialSettings } from '../config/Settings';

/** Throws if `backend: module` names a credential source that no module has added. */
export function checkCredentialSource(
  credential: CredentialSettings | CatalogCredential['source'],
  where: string,
  sources: CredentialSource[],
): void {
  const ids = sources.map(({ id }) => id);
  if (
    credential.backend === 'module' &&
    !ids.includes(credential.credentialSource)
  ) {
    throw new InputError(
      `${where}: no backend module has added the credential source "${credential.credentialSource}". ` +
        `The added ones are: ${ids.join(', ') || 'none'}`,
    );
  }
}
