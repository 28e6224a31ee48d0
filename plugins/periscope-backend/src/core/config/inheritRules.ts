import { resolveAuthorization } from './authorizationSettings';
import { ConfiguredCluster, GivenRules } from './Settings';
import { DEFAULT_SHELL } from './shellSettings';

/** Applies an entry's own `authorization` and `shell` over the top-level ones. `path` is the entry's key in app-config. */
export function inheritRules<T extends GivenRules>(
  entry: T,
  inherited: GivenRules,
  path: string,
): T & Pick<ConfiguredCluster, 'authorization' | 'shell'> {
  return {
    ...entry,
    shell: { ...DEFAULT_SHELL, ...inherited.shell, ...entry.shell },
    authorization: resolveAuthorization(
      { ...inherited.authorization, ...entry.authorization },
      `${path}.authorization`,
    ),
  };
}
