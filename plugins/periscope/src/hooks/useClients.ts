import {
  discoveryApiRef,
  FetchApi,
  fetchApiRef,
  identityApiRef,
  useApi,
} from '@backstage/frontend-plugin-api';
import { Backend } from '../api/Backend';
import { Clients } from '../api/clients/Clients';
import { LiveConnection } from '../api/LiveConnection';

/** An app has one fetch API, so all its screens share one WebSocket. */
const clientsByApp = new WeakMap<FetchApi, Clients>();

/** The clients are not a utility API, because a utility API's factory is part of the portal's first load. */
export function useClients(): Clients {
  const discoveryApi = useApi(discoveryApiRef);
  const fetchApi = useApi(fetchApiRef);
  const identityApi = useApi(identityApiRef);
  const clients =
    clientsByApp.get(fetchApi) ??
    new Clients(
      new Backend(discoveryApi, fetchApi),
      new LiveConnection(discoveryApi, identityApi),
    );
  clientsByApp.set(fetchApi, clients);
  return clients;
}
