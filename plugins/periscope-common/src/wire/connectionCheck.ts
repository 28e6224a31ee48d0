/**
 * The steps of a cluster's connection check, in order, each with its title. Up to `impersonation`, each step runs only
 * if the previous one passed.
 */
export const DIAGNOSIS_CHECKS = {
  reachable: 'The API server answers',
  tls: 'Its TLS certificate is trusted',
  credential: "It accepts Periscope's credential",
  impersonation: 'The credential may impersonate',
  identity: 'The cluster sees the user whom Periscope names',
  'least-privilege': 'The credential holds no more than it should',
  bindings: 'The role bindings are present',
  roles: 'The shipped roles are up to date',
  isolation: "Tiers below admin cannot reach Periscope's credential",
  features: 'Kubernetes has the features that Periscope uses',
} as const;

/** The ID of one step of a connection check. */
export type DiagnosisCheckId = keyof typeof DIAGNOSIS_CHECKS;

/** The result of one step in the response of `GET clusters/:cluster/diagnosis`. */
export interface DiagnosisCheck {
  id: DiagnosisCheckId;
  /** The step's result. A step is `skipped` if an earlier one failed, or if it does not apply in this mode. */
  status: 'ok' | 'warning' | 'failed' | 'skipped';
  /** What the step found. */
  message?: string;
  /** How to fix a warning or a failure. */
  fix?: string;
}

/** The response of `GET clusters/:cluster/diagnosis`: the result of a cluster's connection check. */
export interface Diagnosis {
  cluster: string;
  /** Whether no step failed. There may still be warnings. */
  ok: boolean;
  checks: DiagnosisCheck[];
}
