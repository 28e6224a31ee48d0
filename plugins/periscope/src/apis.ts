import {
  createApiFactory,
  discoveryApiRef,
  fetchApiRef,
} from '@backstage/frontend-plugin-api';
import { Backend } from './api/Backend';
import { elevationApiRef } from './api/ElevationApi';
import { ElevationClient } from './api/ElevationClient';
import { lazyPeriscopeApi } from './api/lazyPeriscopeApi';
import { periscopeApiRef } from './api/PeriscopeApi';

export const periscopeApiFactory = createApiFactory({
  api: periscopeApiRef,
  deps: { discoveryApi: discoveryApiRef, fetchApi: fetchApiRef },
  factory: ({ discoveryApi, fetchApi }) =>
    lazyPeriscopeApi(new Backend(discoveryApi, fetchApi)),
});

export const elevationApiFactory = createApiFactory({
  api: elevationApiRef,
  deps: { discoveryApi: discoveryApiRef, fetchApi: fetchApiRef },
  factory: ({ discoveryApi, fetchApi }) =>
    new ElevationClient(new Backend(discoveryApi, fetchApi)),
});
