import {
  createApiFactory,
  discoveryApiRef,
  fetchApiRef,
} from '@backstage/frontend-plugin-api';
import { Backend } from './api/Backend';
import { lazyPeriscopeApi } from './api/lazyPeriscopeApi';
import { periscopeApiRef } from './api/PeriscopeApi';
import { elevationApiRef } from './features/elevation/ElevationApi';
import { ElevationClient } from './features/elevation/ElevationClient';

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
