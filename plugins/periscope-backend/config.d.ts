// Older Backstage releases reject a schema that defines any named type but Config, and newer ones lose the type of an
// indexed access into Config. Both accept the type of a constant, so the shared shapes are declared as constants.

declare const authorization: {
  /**
   * Who the cluster sees: Periscope's own credential (shared, the default), the user with one tier (tier), or the
   * user with their groups (raw).
   */
  mode?: 'shared' | 'tier' | 'raw';
  /**
   * The tier of each group's members. A bare name means group:default/<name>, and letter case is ignored.
   * Parent groups count, and the highest tier wins.
   */
  groupTiers?: {
    [group: string]: 'read' | 'triage' | 'write' | 'maintain' | 'admin';
  };
  /** The tier of users in no listed group. Empty, the default, denies them. */
  defaultTier?: 'read' | 'triage' | 'write' | 'maintain' | 'admin' | '';
  /** If set, nobody else may use Periscope, in any mode. */
  allowedGroups?: string[];
  /** Who may read other users' audit records. If empty: the admin tier, or in shared mode allowedGroups. */
  auditAdminGroups?: string[];
  /** Put before each group's name, in raw mode and with includeGroups. The default is "periscope:". */
  groupPrefix?: string;
  /** In tier mode, also send the user's groups. */
  includeGroups?: boolean;
  /** If set, only these groups are sent. */
  forwardedGroups?: string[];
};

declare const shell: {
  /** Whether exec and attach are allowed, and with them kubectl cp. The default is true. */
  enabled?: boolean;
  /** Whether port-forward is allowed. The default is true. */
  portForward?: boolean;
  /** Whether output is recorded. The default is true. */
  record?: boolean;
  /** What a shell does once its recording has reached 10 MiB. With continue, the default, it goes on unrecorded. */
  whenRecordingFull?: 'continue' | 'end';
  /** A shell without input or output for this long is closed. The default is 10. */
  idleMinutes?: number | 'unlimited';
  /** Open shells of one user, on all clusters together. The default is 5. Port-forwards are counted apart. */
  maxPerPerson?: number | 'unlimited';
  /** Open shells on one cluster. The default is 50. Port-forwards are counted apart. */
  maxPerCluster?: number | 'unlimited';
};

declare const credential: {
  /** token, in-cluster: a file with a bearer token. It is read again as it rotates. */
  tokenFile?: string;
  /**
   * token: the token itself, in place of a file.
   * @visibility secret
   */
  token?: string;
  /** kubeconfig: the file. */
  kubeconfigFile?: string;
  /** kubeconfig: its context. The default is the current one at start-up. */
  context?: string;
  /** eks: the AWS region. */
  region?: string;
  /** eks: the ARN of an IAM role to assume. */
  assumeRole?: string;
  /** eks: the external id for that role. */
  externalId?: string;
  /** module: the id of a credential source that a backend module adds. */
  credentialSource?: string;
  /**
   * module: what that source is given.
   * @deepVisibility secret
   */
  options?: { [key: string]: unknown };
  /** Replaces the keys of periscope.authorization that it names. */
  authorization?: typeof authorization;
  /** Replaces the keys of periscope.shell that it names. */
  shell?: typeof shell;
};

export interface Config {
  periscope?: {
    authorization?: typeof authorization & {
      /**
       * Where a user's groups come from: the catalog (the default), which also keeps groups of the sign-in that have no
       * entity; the sign-in token (signIn); or both. It applies to all clusters.
       */
      groupsFrom?: 'catalog' | 'signIn' | 'both';
    };
    /** For clusters with backend: agent. */
    agents?: {
      /** In shared and raw mode: who may mint an agent's token, and revoke its key. In tier mode, the admin tier may. */
      adminGroups?: string[];
      /** For the install command: where agents reach the backend. The default is backend.baseUrl. */
      portalUrl?: string;
      /** For the install command: where Helm finds the chart. The default is ./charts/periscope-agent. */
      chart?: string;
      /** For the install command: the agent's image, with its tag. */
      image?: string;
    };
    audit?: {
      /**
       * What users who are not audit admins may read: their own records (self, the default), or also other users'
       * in the namespaces where the cluster lets them list events (namespace).
       */
      visibility?: 'self' | 'namespace';
      /**
       * Keys the chain of hashes, so that somebody who has only the database cannot compute it again.
       * @visibility secret
       */
      key?: string;
      /**
       * Earlier keys, for as long as entries that were made with them are kept.
       * @deepVisibility secret
       */
      previousKeys?: string[];
      /** If the history began without a key: the number of the last entry from before every replica had one. */
      unkeyedThrough?: number;
      /** How long records are kept. The default is 90. */
      retentionDays?: number | 'forever';
    };
    shell?: typeof shell;
    /** Lets users borrow a higher tier for a while. Without a rule, nobody may. */
    elevation?: {
      rules: Array<{
        /** Whose members may ask. */
        groups: string[];
        /** Names, or "*" for every cluster in tier mode. */
        clusters: string[];
        /** They may ask for any tier above their own, up to this one. */
        maxTier: 'read' | 'triage' | 'write' | 'maintain' | 'admin';
        /** The longest loan, up to a week. It may be a fraction. */
        maxMinutes: number;
        /** The groups whose members decide and revoke, though never on their own requests. */
        approvers: string[];
      }>;
      /** A request that nobody has decided by then lapses. The default is 60. */
      lapseMinutes?: number;
      /** Where the portal has Periscope's page, for the links in notifications. The default is "/periscope". */
      pagePath?: string;
    };
    clusters?: Array<
      typeof credential & {
        name: string;
        title?: string;
        backend:
          'in-cluster' | 'kubeconfig' | 'token' | 'eks' | 'agent' | 'module';
        /** token, module: the API server's https URL, with any path prefix. */
        server?: string;
        /** token, in-cluster, module: a file with the server's CA certificate. */
        caFile?: string;
        /** token, module: that certificate as PEM, or as base64 of PEM. */
        caData?: string;
        /** eks: the cluster's ARN. */
        arn?: string;
      }
    >;
    /**
     * Takes the name, title, URL and CA certificate of the official Kubernetes plugin's clusters of type config, and never
     * their credentials. In an entry's values, {name} stands for the cluster's name.
     */
    fromKubernetesPlugin?: Array<
      typeof credential & {
        /** Names in that plugin. A * stands for any text, and the most specific name wins. */
        names: string[];
        /** Replaces that plugin's title. */
        title?: string;
        backend:
          'in-cluster' | 'kubeconfig' | 'token' | 'eks' | 'agent' | 'module';
        /** in-cluster: a file with the server's CA certificate. */
        caFile?: string;
        /** eks: the cluster's ARN. Without it, give region. */
        arn?: string;
      }
    >;
    /** Kinds that the Workloads tab shows besides its own, with their printer columns. */
    customResources?: Array<{ apiGroup: string; kind: string }>;
    /** Clusters that are registered as Resource entities of type kubernetes-cluster. */
    catalog?: {
      credentials?: Array<
        typeof credential & {
          backend: 'kubeconfig' | 'token' | 'eks' | 'agent' | 'module';
          /** The catalog locations (files, or folders) that the entities must come from. gcp-gke:* and aws-eks:* are allowed. */
          locations: string[];
          /**
           * All but agent: the only URLs that the credential is sent to. A * stands for one part of a host name. An item may
           * also be an address range, such as 10.8.0.0/16. Optional with accounts.
           */
          servers?: string[];
          /** agent: the names of the entities that are reached through an agent. */
          names?: string[];
          /** eks: the AWS accounts that an entity's amazonaws.com/arn may be in. In assumeRole, {account} stands for that account. */
          accounts?: Array<string | number>;
          /** eks, with accounts: the regions that it may be in. */
          regions?: string[];
        }
      >;
    };
  };
}
