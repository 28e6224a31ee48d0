import { textAt } from '@periscope/plugin-periscope-common';
import { warn } from '../output';
import { Intent } from './Intent';
import { KubeApi } from './KubeApi';

/** The namespaces that each of the intent's selectors matches now. */
export async function selectNamespaces(
  { grants, file }: Intent,
  api: KubeApi,
): Promise<Map<string, string[]>> {
  const selected = new Map<string, string[]>();
  for (const { text, line } of grants.flatMap(grant => grant.selector ?? [])) {
    if (selected.has(text)) {
      continue;
    }
    const names = (await api.list('/api/v1/namespaces', text))
      // Nothing can be created in a terminating namespace.
      .filter(
        namespace => textAt(namespace, 'status', 'phase') !== 'Terminating',
      )
      .flatMap(namespace => textAt(namespace, 'metadata', 'name') ?? []);
    if (names.length === 0) {
      warn(file.describe({ line, message: `no namespace matches ${text}.` }));
    }
    selected.set(text, names);
  }
  return selected;
}
