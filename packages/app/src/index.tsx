import { createApp } from '@backstage/frontend-defaults';
import { createFrontendModule } from '@backstage/frontend-plugin-api';
import {
  NavContentBlueprint,
  SignInPageBlueprint,
} from '@backstage/plugin-app-react';
import catalogPlugin from '@backstage/plugin-catalog/alpha';
import notificationsPlugin from '@backstage/plugin-notifications/alpha';
import orgPlugin from '@backstage/plugin-org/alpha';
import userSettingsPlugin from '@backstage/plugin-user-settings/alpha';
import '@backstage/ui/css/styles.css';
import periscopePlugin from '@periscope/plugin-periscope';
import { createRoot } from 'react-dom/client';
import { DemoSidebar } from './DemoSidebar';
import { RolePicker } from './RolePicker';

const demoModule = createFrontendModule({
  pluginId: 'app',
  extensions: [
    SignInPageBlueprint.make({ params: { loader: async () => RolePicker } }),
    NavContentBlueprint.make({ params: { component: DemoSidebar } }),
  ],
});

const app = createApp({
  features: [
    catalogPlugin,
    notificationsPlugin,
    orgPlugin,
    userSettingsPlugin,
    periscopePlugin,
    demoModule,
  ],
});

createRoot(document.getElementById('root')!).render(app.createRoot());
