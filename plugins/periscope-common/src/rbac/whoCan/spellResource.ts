import { ResourceQuestion } from '../../wire/rbac';

/**
 * Identifies a Kubernetes resource or subresource.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export type ResourceName = Pick<
  ResourceQuestion,
  'apiGroup' | 'resource' | 'subresource'
>;

/**
 * Formats a resource as kubectl accepts it, such as `deployments.apps/scale`.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function spellResource({
  apiGroup,
  resource,
  subresource,
}: ResourceName): string {
  const qualified = apiGroup ? `${resource}.${apiGroup}` : resource;
  return subresource ? `${qualified}/${subresource}` : qualified;
}
