export type ScreenLoader = () => Promise<JSX.Element>;

/** What both frontend systems mount. None is part of the portal's first load. */
export const screens = {
  workloads: () =>
    import('./workloads/WorkloadsTab').then(m => <m.WorkloadsTab />),
  health: () => import('./workloads/HealthCard').then(m => <m.HealthCard />),
  logs: () => import('./logs/LogsTab').then(m => <m.LogsTab />),
  apply: () => import('./apply/ApplyTab').then(m => <m.ApplyTab />),
  helm: () => import('./helm/HelmTab').then(m => <m.HelmTab />),
  audit: () => import('./audit/AuditTab').then(m => <m.AuditTab />),
  cluster: () => import('./clusters/ClusterTab').then(m => <m.ClusterTab />),
  page: () => import('./clusters/ClustersPage').then(m => <m.ClustersPage />),
} satisfies Record<string, ScreenLoader>;
