import {
  createApiFactory,
  discoveryApiRef,
  fetchApiRef,
  identityApiRef,
} from '@backstage/frontend-plugin-api';
import { Backend } from './api/Backend';
import { LiveConnection } from './api/LiveConnection';
import { PeriscopeApi, periscopeApiRef } from './api/PeriscopeApi';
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
    new PeriscopeApi(
      new Backend(discoveryApi, fetchApi),
      new LiveConnection(discoveryApi, identityApi),
    ),
});

export const borrowApiFactory = createApiFactory({
  api: borrowApiRef,
  deps: { discoveryApi: discoveryApiRef, fetchApi: fetchApiRef },
  factory: ({ discoveryApi, fetchApi }) =>
    new BorrowClient(new Backend(discoveryApi, fetchApi)),
});
