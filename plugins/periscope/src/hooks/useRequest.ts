import { useState } from 'react';
import { describeFailure, Failure } from '../api/describeFailure';

/** One request at a time that a user sets off, and its failure. */
export function useRequest(): {
  isPending: boolean;
  failure?: Failure;
  /** Undefined if it failed. */
  send<T>(request: () => Promise<T>): Promise<T | undefined>;
} {
  const [state, setState] = useState<{ isPending: boolean; failure?: Failure }>(
    { isPending: false },
  );
  return {
    ...state,
    async send(request) {
      setState({ isPending: true });
      try {
        const result = await request();
        setState({ isPending: false });
        return result;
      } catch (error) {
        setState({ isPending: false, failure: describeFailure(error) });
        return undefined;
      }
    },
  };
}
