type Tier = 'read' | 'triage' | 'write' | 'maintain' | 'admin';

interface Authorization {
  /** How a person becomes a Kubernetes identity. */
  mode?: 'tier';
  /**
   * The tier of each group's members. A bare name means group:default/<name>, and letter case is ignored.
   * Parent groups count, and the highest tier wins.
   */
  groupTiers?: { [group: string]: Tier };
  /** The tier of people in no listed group. Empty, the default, denies them. */
  defaultTier?: Tier | '';
  /** Who may read other people's audit records. If empty, the admin tier may. */
  auditAdminGroups?: string[];
}

export interface Config {
  periscope?: {
    authorization?: Authorization;
    audit?: {
      /** What people who are not audit admins may read: their own records. */
      visibility?: 'self';
    };
    /** Clusters that are registered as Resource entities of type kubernetes-cluster. */
    catalog?: {
      /** The first entry that lists both an entity's location and its server admits it. */
      credentials?: Array<{
        backend: 'token';
        /** A file with a bearer token that may only impersonate. It is read again as it rotates. */
        tokenFile: string;
        /** The catalog locations (files, or folders) that the entities must come from. */
        locations: string[];
        /** The only URLs that the token is sent to. A * stands for one part of a host name. */
        servers: string[];
        /** Replaces the keys that it names, for every cluster that this entry admits. */
        authorization?: Authorization;
      }>;
    };
  };
}
