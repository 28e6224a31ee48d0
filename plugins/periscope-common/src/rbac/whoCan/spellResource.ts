import { ResourceQuestion } from '../../wire/rbac';

export type ResourceName = Pick<
  ResourceQuestion,
  'apiGroup' | 'resource' | 'subresource'
>;

/** As kubectl takes it: `deployments.apps/scale`. */
export function spellResource({
  apiGroup,
  resource,
  subresource,
}: ResourceName): string {
  const qualified = apiGroup ? `${resource}.${apiGroup}` : resource;
  return subresource ? `${qualified}/${subresource}` : qualified;
}
