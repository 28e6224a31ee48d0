import { createApiRef } from '@backstage/frontend-plugin-api';
import {
  BorrowStatus,
  GrantPage,
  GrantRequest,
  GrantStep,
} from '@periscope/plugin-periscope-common';
import { Failure } from './describeFailure';

export interface ElevationState {
  /** The last answer. */
  status?: BorrowStatus;
  failure?: Failure;
  /** How far the backend's clock is ahead of this machine's. */
  skewMs: number;
}

/** Access requests and grants. An error response rejects with a `ResponseError`. */
export interface ElevationApi {
  /** It is kept up to date while anything subscribes. */
  current(): ElevationState;
  /** Returns the function that unsubscribes. */
  subscribe(listener: () => void): () => void;
  refresh(): Promise<void>;
  grants(cursor: string | undefined, signal?: AbortSignal): Promise<GrantPage>;
  requestAccess(request: GrantRequest): Promise<void>;
  takeStep(id: string, step: GrantStep, note: string): Promise<void>;
}

export const elevationApiRef = createApiRef<ElevationApi>({
  id: 'plugin.periscope.borrow',
});
