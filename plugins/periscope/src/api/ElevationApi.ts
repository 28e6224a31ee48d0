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

/** Borrowing a tier. A refusal is a `ResponseError`. */
export interface ElevationApi {
  /** It is kept up to date while anything subscribes. */
  current(): ElevationState;
  /** Gives the function that ends it. */
  subscribe(listener: () => void): () => void;
  refresh(): Promise<void>;
  grants(cursor: string | undefined, signal?: AbortSignal): Promise<GrantPage>;
  ask(request: GrantRequest): Promise<void>;
  take(id: string, step: GrantStep, note: string): Promise<void>;
}

export const elevationApiRef = createApiRef<ElevationApi>({
  id: 'plugin.periscope.borrow',
});
