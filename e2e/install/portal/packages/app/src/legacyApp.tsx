import { createApp } from '@backstage/app-defaults';
import { AppRouter, FlatRoutes } from '@backstage/core-app-api';
import { AlertDisplay, Sidebar, SidebarPage } from '@backstage/core-components';
import {
  CatalogEntityPage,
  CatalogIndexPage,
  EntityLayout,
} from '@backstage/plugin-catalog';
import { Route } from 'react-router-dom';
// The check writes this file from docs/operating/setup.md.
import {
  periscopeCard,
  periscopeRoute,
  periscopeSidebarItem,
  periscopeTabs,
} from './periscope';
import { SignIn } from './SignIn';

const App = createApp({ components: { SignInPage: SignIn } }).createRoot(
  <>
    <AlertDisplay />
    <AppRouter>
      <SidebarPage>
        <Sidebar>{periscopeSidebarItem}</Sidebar>
        <FlatRoutes>
          <Route path="/catalog" element={<CatalogIndexPage />} />
          <Route
            path="/catalog/:namespace/:kind/:name"
            element={<CatalogEntityPage />}
          >
            <EntityLayout>
              <EntityLayout.Route path="/" title="Overview">
                {periscopeCard}
              </EntityLayout.Route>
              {periscopeTabs}
            </EntityLayout>
          </Route>
          {periscopeRoute}
        </FlatRoutes>
      </SidebarPage>
    </AppRouter>
  </>,
);

export const root = <App />;
