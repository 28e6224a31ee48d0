export type ScreenLoader = () => Promise<JSX.Element>;

/** What both frontend systems mount. None is part of the portal's first load. */
export const screens = {
  workloads: () =>
    import('./pages/WorkloadsTab').then(({ WorkloadsTab }) => <WorkloadsTab />),
  health: () =>
    import('./pages/HealthCard').then(({ HealthCard }) => <HealthCard />),
  logs: () => import('./pages/LogsTab').then(({ LogsTab }) => <LogsTab />),
  apply: () => import('./pages/ApplyTab').then(({ ApplyTab }) => <ApplyTab />),
  helm: () => import('./pages/HelmTab').then(({ HelmTab }) => <HelmTab />),
  audit: () => import('./pages/AuditTab').then(({ AuditTab }) => <AuditTab />),
  cluster: () =>
    import('./pages/ClusterTab').then(({ ClusterTab }) => <ClusterTab />),
  page: () =>
    import('./pages/PeriscopePage').then(({ PeriscopePage }) => (
      <PeriscopePage />
    )),
} satisfies Record<string, ScreenLoader>;
