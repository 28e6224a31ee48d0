import { createApp } from '@backstage/frontend-defaults';
import {
  AppRootElementBlueprint,
  createFrontendModule,
} from '@backstage/frontend-plugin-api';
import { SignInPageBlueprint } from '@backstage/plugin-app-react';
import { useSignal } from '@backstage/plugin-signals-react';
import { SignIn } from './SignIn';

function LastSignal(): JSX.Element | null {
  const { lastSignal } = useSignal<{ count: number }>('ticker');
  return lastSignal && <p>Signal {lastSignal.count}</p>;
}

const ownModule = createFrontendModule({
  pluginId: 'app',
  extensions: [
    SignInPageBlueprint.make({ params: { loader: async () => SignIn } }),
    AppRootElementBlueprint.make({
      name: 'last-signal',
      params: { element: <LastSignal /> },
    }),
  ],
});

// No plugin is named here: app.packages finds them all.
export const root = createApp({ features: [ownModule] }).createRoot();
