import { useApi } from '@backstage/frontend-plugin-api';
import {
  ActionInputs,
  ActionName,
  ActionResult,
} from '@periscope/plugin-periscope-common';
import { Failure } from '../../../api/describeFailure';
import { periscopeApiRef } from '../../../api/PeriscopeApi';
import { useEntityRef } from '../../../hooks/useEntityRef';
import { useRequest } from '../../../hooks/useRequest';
import { Focus } from '../../../routes';

/** Sends one action at a time, and keeps its failure. */
export function useAction(focus: Focus): {
  isPending: boolean;
  failure?: Failure;
  /** Undefined if it failed. */
  act<Name extends ActionName>(
    name: Name,
    input: ActionInputs[Name],
    reason?: string,
  ): Promise<ActionResult | undefined>;
} {
  const api = useApi(periscopeApiRef);
  const entityRef = useEntityRef();
  const { send, ...state } = useRequest();
  return {
    ...state,
    act: (name, input, reason) =>
      send(() =>
        api.runAction(focus, name, {
          ...input,
          entityRef,
          ...(reason && { reason }),
        }),
      ),
  };
}
