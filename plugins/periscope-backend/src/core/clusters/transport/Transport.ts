import { Endpoint } from '../../config/Settings';
import {
  TransportRequest,
  TransportResponse,
  UpgradeRequest,
  UpgradeResponse,
} from './TransportRequest';

/** The way to one cluster. A call that gets no answer rejects with a `TransportError`. */
export interface Transport {
  address(): Promise<Pick<Endpoint, 'server' | 'ca'>>;
  send(call: TransportRequest): Promise<TransportResponse>;
  upgrade(call: UpgradeRequest): Promise<UpgradeResponse>;
}
