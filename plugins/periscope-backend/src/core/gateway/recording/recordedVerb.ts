import { ApiCall } from '../ApiCall';
import { CallDescription, ResourceTarget } from '../request/describeCall';
import {
  isConfigMap,
  isHelmConfigMap,
  verbOfConfigMapRead,
} from './helmConfigMaps';

/** These hand the request to a container or a node, where even a GET can change things. */
const CONNECT_SUBRESOURCES = ['exec', 'attach', 'portforward', 'proxy'];

/** The verb under which a call goes on record, or undefined for a call that needs no record. */
export function recordedVerb(
  description: CallDescription,
  call: ApiCall,
): string | undefined {
  const { verb, isWrite, target } = description;
  if (target && isQuestion(target)) {
    return undefined;
  }
  if (target?.apiGroup === '') {
    const { subresource = '' } = target;
    if (CONNECT_SUBRESOURCES.includes(subresource)) {
      return subresource;
    }
    if (!isWrite && subresource === 'log') {
      return 'logs';
    }
    // In any form: even a Secret's metadata can hold its values, in the annotation that kubectl apply leaves.
    if (!isWrite && isSecret(target)) {
      return 'reveal';
    }
  }
  return isWrite || verb === 'proxy'
    ? verb
    : verbOfConfigMapRead(description, call);
}

export function isSecret(target: ResourceTarget): boolean {
  return target.apiGroup === '' && target.resource === 'secrets';
}

/** Whether the answer may carry a Secret's or a Helm release's values, whatever the verb. Even a deletion can be answered with the object. */
export function answersWithSecrets({ verb, target }: CallDescription): boolean {
  return (
    target !== undefined &&
    (isSecret(target) ||
      isHelmConfigMap(target) ||
      (isConfigMap(target) && verb === 'deletecollection') ||
      target.subresource === 'token')
  );
}

/** Reviews are POSTs, but they store nothing. */
function isQuestion({ apiGroup, resource }: ResourceTarget): boolean {
  return (
    (apiGroup === 'authorization.k8s.io' && resource.endsWith('reviews')) ||
    (apiGroup === 'authentication.k8s.io' && resource === 'selfsubjectreviews')
  );
}
