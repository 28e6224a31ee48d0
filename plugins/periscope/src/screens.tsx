export type ScreenLoader = () => Promise<JSX.Element>;

/** What both frontend systems mount. None is part of the portal's first load. */
export const screens = {
  workloads: () =>
    import('./features/workloads/WorkloadsTab').then(m => <m.WorkloadsTab />),
  health: () =>
    import('./features/workloads/HealthCard').then(m => <m.HealthCard />),
  logs: () => import('./features/logs/LogsTab').then(m => <m.LogsTab />),
  apply: () => import('./features/apply/ApplyTab').then(m => <m.ApplyTab />),
  helm: () => import('./features/helm/HelmTab').then(m => <m.HelmTab />),
  audit: () => import('./features/audit/AuditTab').then(m => <m.AuditTab />),
  cluster: () =>
    import('./features/clusters/ClusterTab').then(m => <m.ClusterTab />),
  page: () =>
    import('./features/clusters/ClustersPage').then(m => <m.ClustersPage />),
} satisfies Record<string, ScreenLoader>;
