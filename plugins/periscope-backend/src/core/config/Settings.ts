import { SkippedCluster } from '@periscope/plugin-periscope-common';
import { AgentSettings } from './agentSettings';
import { AuditSettings } from './auditSettings';
import { Authorization } from './Authorization';
import { ElevationSettings } from './elevationSettings';
import { ShellSettings } from './shellSettings';

export interface TokenSource {
  backend: 'token' | 'in-cluster';
  /** Either the token or its file is given. */
  tokenFile?: string;
  token?: string;
}

export interface KubeconfigSource {
  backend: 'kubeconfig';
  kubeconfigFile: string;
  /** Fixed at start-up, so that `kubectl config use-context` cannot move a cluster. */
  context: string;
  /** Whether the CA certificates, and the name on the server's certificate, come from the file too. */
  givesEndpoint?: boolean;
}

export interface AwsSource {
  backend: 'eks';
  region: string;
  assumeRole?: string;
  externalId?: string;
}

/** For the catalog's clusters in any of these accounts and regions. `assumeRole` may have a placeholder for the account. */
export interface AwsAccountsSource extends Omit<AwsSource, 'region'> {
  accounts: string[];
  regions: string[];
}

export interface EksSource extends AwsSource {
  /** Its name in EKS. */
  clusterName: string;
  /** Its account picks the AWS credentials, so an entity's ARN is used only if app-config lists that account. */
  arn?: string;
}

/** The agent has the credential, and the portal none. */
export interface AgentSource {
  backend: 'agent';
}

/** A credential source that a backend module has added. */
export interface ModuleSource {
  backend: 'module';
  credentialSource: string;
  options: Record<string, unknown>;
}

/** How Periscope proves who it is to one cluster. */
export type CredentialSettings =
  TokenSource | KubeconfigSource | EksSource | AgentSource | ModuleSource;

/** How to reach an API server. */
export interface Endpoint {
  /** An https URL, with its path prefix and no final slash. Absent if EKS or a module supplies it, and behind an agent. */
  server?: string;
  /** PEM. With neither this nor a file, the system's CA certificates are trusted. */
  ca?: string;
  /** The file from which the CA certificate is read again, since it may be rotated. */
  caFile?: string;
  /** Whether the server's chain must end at a self-signed certificate of `ca`. */
  needsRootCa?: boolean;
  credential: CredentialSettings;
}

export interface ConfiguredCluster {
  name: string;
  title: string;
  endpoint: Endpoint;
  /** Its URL in the official Kubernetes plugin. Entities are recognised by it, even if Periscope connects another way. */
  listedServer?: string;
  authorization: Authorization;
  shell: ShellSettings;
}

/** A credential for catalog clusters, and the entities that may use it. */
export interface CatalogCredential {
  source:
    | TokenSource
    | KubeconfigSource
    | AwsSource
    | AwsAccountsSource
    | ModuleSource
    | (AgentSource & { names: string[] });
  listsLocation(location: string): boolean;
  listsServer(server: URL): boolean;
  /** Without a wildcard or an address range. */
  namesServer(server: URL): boolean;
  authorization: Authorization;
  shell: ShellSettings;
}

/** `authorization` and `shell` as they are written, with no defaults. */
export interface GivenRules {
  authorization: Partial<Authorization>;
  shell?: Partial<ShellSettings>;
}

export type GroupsFrom = 'catalog' | 'signIn' | 'both';

export interface Settings {
  authorization: Authorization;
  groupsFrom: GroupsFrom;
  agents: AgentSettings;
  audit: AuditSettings;
  elevation: ElevationSettings;
  /** What a cluster from a module's supplier inherits. */
  inherited: GivenRules;
  /** Those of `clusters`, and then those of `fromKubernetesPlugin`. */
  clusters: ConfiguredCluster[];
  /** The official plugin's clusters that a wildcard selects, and that cannot be used. */
  skippedClusters: SkippedCluster[];
  /** The official plugin's names for clusters that have another name here. */
  otherClusterNames: ReadonlyMap<string, string>;
  customResources: Array<{ apiGroup: string; kind: string }>;
  credentials: CatalogCredential[];
}
