export type ScreenLoader = () => Promise<JSX.Element>;

/** What both frontend systems mount. None is part of the portal's first load. */
export const screens = {
  workloads: () => import('./pages/WorkloadsTab').then(m => <m.WorkloadsTab />),
  health: () => import('./pages/HealthCard').then(m => <m.HealthCard />),
  logs: () => import('./pages/LogsTab').then(m => <m.LogsTab />),
  apply: () => import('./pages/ApplyTab').then(m => <m.ApplyTab />),
  helm: () => import('./pages/HelmTab').then(m => <m.HelmTab />),
  audit: () => import('./pages/AuditTab').then(m => <m.AuditTab />),
  cluster: () => import('./pages/ClusterTab').then(m => <m.ClusterTab />),
  page: () => import('./pages/PeriscopePage').then(m => <m.PeriscopePage />),
} satisfies Record<string, ScreenLoader>;
