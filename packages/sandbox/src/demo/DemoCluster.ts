import { ClusterAdmin } from '../cluster/ClusterAdmin';
import { SandboxCluster } from '../cluster/SandboxCluster';

/** A cluster that is ready for the demo's portal. */
export interface DemoCluster {
  name: string;
  title: string;
  server: string;
  /** PEM. Absent where a public CA signed the server's certificate. */
  ca?: string;
  tokenFile: string;
  /** Set if the portal reaches it through an agent, and not with the token. */
  behindAgent?: SandboxCluster;
  admin: ClusterAdmin;
}

export type StartedCluster = DemoCluster & { stop(): Promise<void> };
