import { createApp } from '@backstage/app-defaults';
import { AppRouter, FlatRoutes } from '@backstage/core-app-api';
import { AlertDisplay } from '@backstage/core-components';
import {
  CatalogEntityPage,
  CatalogIndexPage,
  EntityLayout,
} from '@backstage/plugin-catalog';
import { Route } from 'react-router-dom';
// The check writes this file from docs/setup.md.
import { periscopeCard, periscopeRoute, periscopeTabs } from './periscope';
import { SignIn } from './SignIn';

const App = createApp({ components: { SignInPage: SignIn } }).createRoot(
  <>
    <AlertDisplay />
    <AppRouter>
      <FlatRoutes>
        <Route path="/catalog" element={<CatalogIndexPage />} />
        <Route
          path="/catalog/:namespace/:kind/:name"
          element={<CatalogEntityPage />}
        >
          <EntityLayout>
            <EntityLayout.Route path="/" title="Overview">
              <>
                <p>The legacy overview</p>
                {periscopeCard}
              </>
            </EntityLayout.Route>
            {periscopeTabs}
          </EntityLayout>
        </Route>
        {periscopeRoute}
      </FlatRoutes>
    </AppRouter>
  </>,
);

export const root = <App />;
