// Older Backstage releases reject a schema that defines any named type but Config, and newer ones lose the type of an
// indexed access into Config. Both accept the type of a constant, so the shared shapes are declared as constants.

declare const authorization: {
  /**
   * The identity that the cluster sees: Periscope's own credential (shared, the default), the user with one tier
   * (tier), or the user with their groups (raw).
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
  /** If set, only members of these groups may use Periscope, in any mode. */
  allowedGroups?: string[];
  /**
   * The groups that may read other users' audit records. If empty, the admin tier may, or allowedGroups in shared mode.
   */
  auditAdminGroups?: string[];
  /** The prefix of each group name that is sent, in raw mode and with includeGroups. The default is "periscope:". */
  groupPrefix?: string;
  /** In tier mode, also send the user's groups. */
  includeGroups?: boolean;
  /** If set, only these groups are sent. */
  forwardedGroups?: string[];
  /** Whether writes, shells and reveals need a reason. The default is false. */
  requireReason?: boolean;
};

declare const shell: {
  /** Whether exec and attach are allowed, and with them kubectl cp. The default is true. */
  enabled?: boolean;
  /** Whether port-forward is allowed. The default is true. */
  portForward?: boolean;
  /** Whether output is recorded. The default is true. */
  record?: boolean;
  /**
   * What happens when a shell's recording reaches 10 MiB. With continue, the default, the shell continues unrecorded.
   */
  whenRecordingFull?: 'continue' | 'end';
  /** A shell without input or output for this long is closed. The default is 10. */
  idleMinutes?: number | 'unlimited';
  /**
   * The maximum number of open shells for one user, across all clusters. The default is 5. Port-forwards are counted
   * separately.
   */
  maxPerPerson?: number | 'unlimited';
  /** The maximum number of open shells on one cluster. The default is 50. Port-forwards are counted separately. */
  maxPerCluster?: number | 'unlimited';
};

declare const credential: {
  /** For the token and in-cluster backends: a file with a bearer token. It is read again as the token rotates. */
  tokenFile?: string;
  /**
   * For the token backend: the token itself, in place of a file.
   * @visibility secret
   */
  token?: string;
  /** For the kubeconfig backend: the path of the kubeconfig file. */
  kubeconfigFile?: string;
  /** For the kubeconfig backend: the context to use. The default is the current context at start-up. */
  context?: string;
  /** For the eks backend: the AWS region. */
  region?: string;
  /** For the eks backend: the ARN of an IAM role to assume. */
  assumeRole?: string;
  /** For the eks backend: the external ID for assumeRole. */
  externalId?: string;
  /** For the module backend: the ID of a credential source that a backend module adds. */
  credentialSource?: string;
  /**
   * For the module backend: the options that are passed to the credential source.
   * @deepVisibility secret
   */
  options?: { [key: string]: unknown };
  /** Overrides individual keys of periscope.authorization. */
  authorization?: typeof authorization;
  /** Overrides individual keys of periscope.shell. */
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
    /** Settings for clusters with backend: agent. */
    agents?: {
      /**
       * In shared and raw mode: the groups that may mint an agent's token and revoke its key. In tier mode, the admin
       * tier may.
       */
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
       * The key of the audit history's hash chain. It prevents an attacker who has only the database from recomputing
       * the chain.
       * @visibility secret
       */
      key?: string;
      /**
       * Earlier keys. Keep each one for as long as entries that were hashed with it are retained.
       * @deepVisibility secret
       */
      previousKeys?: string[];
      /**
       * If the history began without a key: the sequence number of the last entry written before every replica had one.
       */
      unkeyedThrough?: number;
      /** Which old and new values a record keeps. The default, safe, keeps those of fields that hold no credentials. */
      values?: 'safe' | 'all' | 'none';
      /** How many days records are kept. The default is 90. */
      retentionDays?: number | 'forever';
    };
    shell?: typeof shell;
    /**
     * Temporary access, which lets users request a higher tier for a limited time. It is off unless there is a rule.
     */
    elevation?: {
      rules: Array<{
        /** The groups whose members may request access. */
        groups: string[];
        /** Cluster names, or "*" for every cluster in tier mode. */
        clusters: string[];
        /** The highest tier that users may request. They may request any tier above their own, up to this one. */
        maxTier: 'read' | 'triage' | 'write' | 'maintain' | 'admin';
        /** The longest duration of a grant, up to a week. It may be a fraction. */
        maxMinutes: number;
        /** The groups whose members approve, deny and revoke. A user can never approve their own request. */
        approvers: string[];
      }>;
      /** An access request lapses if it is not decided within this time. The default is 60. */
      lapseMinutes?: number;
      /** The path of Periscope's page in the portal, for the links in notifications. The default is "/periscope". */
      pagePath?: string;
    };
    clusters?: Array<
      typeof credential & {
        name: string;
        title?: string;
        backend:
          'in-cluster' | 'kubeconfig' | 'token' | 'eks' | 'agent' | 'module';
        /** For the token and module backends: the API server's https URL, with any path prefix. */
        server?: string;
        /** For the token, in-cluster and module backends: a file with the server's CA certificate. */
        caFile?: string;
        /** For the token and module backends: the server's CA certificate as PEM, or as base64 of PEM. */
        caData?: string;
        /** For the eks backend: the cluster's ARN. */
        arn?: string;
      }
    >;
    /**
     * Takes the name, title, URL and CA certificate of the official Kubernetes plugin's clusters of type config, and never
     * their credentials. In an entry's values, {name} stands for the cluster's name.
     */
    fromKubernetesPlugin?: Array<
      typeof credential & {
        /** Cluster names in the Kubernetes plugin. A * matches any text, and the most specific name wins. */
        names: string[];
        /** Overrides the title from the Kubernetes plugin. */
        title?: string;
        backend:
          'in-cluster' | 'kubeconfig' | 'token' | 'eks' | 'agent' | 'module';
        /** For the in-cluster backend: a file with the server's CA certificate. */
        caFile?: string;
        /** For the eks backend: the cluster's ARN. If it is absent, set region. */
        arn?: string;
      }
    >;
    /** Additional kinds for the Workloads tab to show, with their printer columns. */
    customResources?: Array<{ apiGroup: string; kind: string }>;
    /** Clusters that are registered as Resource entities of type kubernetes-cluster. */
    catalog?: {
      credentials?: Array<
        typeof credential & {
          backend: 'kubeconfig' | 'token' | 'eks' | 'agent' | 'module';
          /** The catalog locations (files, or folders) that the entities must come from. gcp-gke:* and aws-eks:* are allowed. */
          locations: string[];
          /**
           * For every backend except agent: the only URLs that the credential is sent to. A * matches one part of a
           * host name. An item may also be an address range, such as 10.8.0.0/16. Optional if accounts is set.
           */
          servers?: string[];
          /** For the agent backend: the names of the entities that are reached through an agent. */
          names?: string[];
          /**
           * For the eks backend: the AWS accounts that an entity's amazonaws.com/arn may be in. In assumeRole,
           * {account} stands for the entity's account.
           */
          accounts?: Array<string | number>;
          /** For the eks backend with accounts: the regions that the cluster may be in. */
          regions?: string[];
        }
      >;
    };
  };
}
