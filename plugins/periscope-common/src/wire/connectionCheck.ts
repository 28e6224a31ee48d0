/** In the order in which they are made. Each needs the one before it, up to `impersonation`. */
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
} as const;

export type DiagnosisCheckId = keyof typeof DIAGNOSIS_CHECKS;

export interface DiagnosisCheck {
  id: DiagnosisCheckId;
  /** `skipped`: an earlier check failed, or it does not apply in this mode. */
  status: 'ok' | 'warning' | 'failed' | 'skipped';
  message?: string;
  /** For a warning or a failure. */
  fix?: string;
}

/** `GET clusters/:cluster/diagnosis` */
export interface Diagnosis {
  cluster: string;
  /** No check failed. There may be warnings. */
  ok: boolean;
  checks: DiagnosisCheck[];
}
