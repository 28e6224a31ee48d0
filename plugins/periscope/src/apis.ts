import {
  createApiFactory,
  discoveryApiRef,
  fetchApiRef,
  identityApiRef,
} from '@backstage/frontend-plugin-api';
import { LiveConnection } from './api/LiveConnection';
import { periscopeApiRef } from './api/PeriscopeApi';
import { PeriscopeClient } from './api/PeriscopeClient';
import { borrowApiRef } from './borrow/BorrowApi';
import { BorrowClient } from './borrow/BorrowClient';

export const periscopeApiFactory = createApiFactory({
  api: periscopeApiRef,
  deps: {
    discoveryApi: discoveryApiRef,
    fetchApi: fetchApiRef,
    identityApi: identityApiRef,
  },
  factory: ({ discoveryApi, fetchApi, identityApi }) =>
    new PeriscopeClient(
      discoveryApi,
      fetchApi,
      new LiveConnection(discoveryApi, identityApi),
    ),
});

export const borrowApiFactory = createApiFactory({
  api: borrowApiRef,
  deps: { discoveryApi: discoveryApiRef, fetchApi: fetchApiRef },
  factory: ({ discoveryApi, fetchApi }) =>
    new BorrowClient(discoveryApi, fetchApi),
});
