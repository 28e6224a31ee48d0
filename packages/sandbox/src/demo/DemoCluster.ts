import { ClusterAdmin } from '../cluster/ClusterAdmin';

/** A cluster that is ready for the demo's portal. */
export interface DemoCluster {
  name: string;
  title: string;
  server: string;
  /** PEM. Absent where a public authority signed the server's certificate. */
  ca?: string;
  tokenFile: string;
  admin: ClusterAdmin;
  stop(): Promise<void>;
}
