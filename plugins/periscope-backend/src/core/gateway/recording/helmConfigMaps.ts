import { HELM_RECORD_PREFIX } from '../../kubernetes/holdsSecrets';
import { ApiCall } from '../ApiCall';
import { CallDescription, ResourceTarget } from '../request/describeCall';

const SELECTS_RELEASES = /(^|,)\s*owner\s*(==?|\sin\s*\()\s*helm\b/;
const NO_CONTENT =
  /^application\/json;as=(Table|PartialObjectMetadata(List)?);(v=v1;g=meta\.k8s\.io|g=meta\.k8s\.io;v=v1)(,|$)/;

export function isHelmConfigMap({
  apiGroup,
  resource,
  name = '',
}: ResourceTarget): boolean {
  return (
    isConfigMap({ apiGroup, resource }) && name.startsWith(HELM_RECORD_PREFIX)
  );
}

export function isConfigMap({
  apiGroup,
  resource,
}: Pick<ResourceTarget, 'apiGroup' | 'resource'>): boolean {
  return apiGroup === '' && resource === 'configmaps';
}

/**
 * Helm can keep a release, values and all, in a ConfigMap. A read that asks for one is a `reveal`. Any other list that
 * has its objects' content may turn out to hold one, so it is recorded under its own verb.
 */
export function verbOfConfigMapRead(
  { verb, target }: CallDescription,
  { accept = '', query }: ApiCall,
): string | undefined {
  if (!target || !isConfigMap(target)) {
    return undefined;
  }
  if (target.name) {
    return isHelmConfigMap(target) ? 'reveal' : undefined;
  }
  // With weights, the server need not answer in the first form that is named.
  const isContentless =
    NO_CONTENT.test(accept) &&
    !/q\s*=/i.test(accept) &&
    !query?.getAll('includeObject').includes('Object');
  if (isContentless) {
    return undefined;
  }
  // In YAML and CBOR an object's data may come before its name, too soon for `guardHelmRecords`.
  return SELECTS_RELEASES.test(query?.get('labelSelector') ?? '') ||
    /yaml|cbor/i.test(accept)
    ? 'reveal'
    : verb;
}
