import { Json } from '@periscope/plugin-periscope-common';
import { Cluster } from '../../core/clusters/Cluster';
import { ApiCall } from '../../core/gateway';
import { StoredGrant } from '../../core/grantStore/StoredGrant';
import { Access } from '../../core/identity/accessOf';
import { User } from '../../core/identity/UserResolver';
import { Offload } from '../../core/workers/workerTask';

/** One user's questions to one cluster, for one answer. */
export interface AccessContext {
  user: User;
  cluster: Pick<Cluster, 'name' | 'authorization'>;
  access: Access;
  /** The grants of all users that are in force on the cluster. */
  grants: StoredGrant[];
  offload: Offload;
  /** Through the gateway. It ends at the answer's deadline, or when the client leaves. */
  call<T = Json>(call: Omit<ApiCall, 'signal'>): Promise<T>;
}
