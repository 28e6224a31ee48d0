import { load } from 'js-yaml';
import { existsSync, globSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { readPackageJson } from '../PackageJson';
import { repoPath } from '../paths';
import { addBackendLine, BACKEND_LINE } from './addBackendLine';
import { Portal } from './Portal';

/** Where the tarballs go, under the portal's root. */
export const VENDOR_DIR = 'vendor/periscope';

interface AppConfig {
  app?: { baseUrl?: string; packages?: unknown };
  backend?: { baseUrl?: string; csp?: { 'connect-src'?: unknown } };
  periscope?: unknown;
  permission?: unknown;
}

/** What the installer cannot do for this portal. It reads the portal's files, and changes none. */
export function remainingSteps(portal: Portal): string[] {
  const configs = filesIn(portal.root, 'app-config*.yaml').map(readConfig);
  const doc = (page: string): string => repoPath('docs', page);
  const uses = (dir: string, name: string): boolean =>
    name in (readPackageJson(dir).dependencies ?? {});
  const appMentions = (text: string): boolean =>
    filesIn(portal.app, 'src/**/*.{ts,tsx}').some(file =>
      textOf(file).includes(text),
    );
  const entry = join(portal.backend, 'src/index.ts');

  const steps = [
    addBackendLine(textOf(entry)) === undefined &&
      `Add this line to ${relative(portal.root, portal.backend)}, before the backend starts: ${BACKEND_LINE}`,
    !configs.some(config => config.periscope) &&
      `Prepare a cluster, and add "periscope:" to app-config.yaml: ${repoPath('README.md')}#install`,
    uses(portal.app, '@backstage/app-defaults') &&
      !appMentions('@periscope/plugin-periscope') &&
      `The app uses the legacy frontend system. Add Periscope's route, tabs and sidebar item: ${doc('operating/setup.md')}#the-legacy-frontend-system`,
    uses(portal.app, '@backstage/frontend-defaults') &&
      !configs.some(config => config.app?.packages) &&
      !appMentions("'@periscope/plugin-periscope'") &&
      'Set "app.packages: all" in app-config.yaml, or add the default export of @periscope/plugin-periscope to the app\'s features.',
    needsSocketOrigin(configs) &&
      `If the frontend is on another origin than the backend, add the backend's ws: or wss: origin to backend.csp.connect-src: ${doc('operating/setup.md')}#a-base-path-or-another-origin`,
    uses(portal.backend, '@backstage-community/plugin-rbac-backend') &&
      !configs.some(c =>
        JSON.stringify(c.permission ?? '').includes('periscope'),
      ) &&
      `The RBAC plugin denies by default. Add Periscope's policies: ${doc('operating/rbac-plugin.md')}`,
    ...[
      ...filesIn(portal.root, 'Dockerfile*'),
      ...filesIn(portal.backend, 'Dockerfile*'),
    ]
      .filter(file => !textOf(file).includes('vendor'))
      .map(
        file =>
          `In ${relative(portal.root, file)}, before Yarn installs: COPY --chown=node:node ${VENDOR_DIR} ./${VENDOR_DIR}`,
      ),
    `Commit ${VENDOR_DIR} with the changed files.`,
  ];
  return steps.filter(step => step !== false);
}

/** `'self'` covers a WebSocket only to the page's own origin. Backstage's development server sends no policy. */
function needsSocketOrigin(configs: AppConfig[]): boolean {
  const hostOf = (url = ''): string | undefined => url.split('/')[2];
  const allowsSockets = configs.some(({ backend }) =>
    /\bwss?:/.test(String(backend?.csp?.['connect-src'])),
  );
  return (
    !allowsSockets &&
    configs.some(
      ({ app, backend }) =>
        app?.baseUrl &&
        backend?.baseUrl &&
        hostOf(app.baseUrl) !== hostOf(backend.baseUrl) &&
        !hostOf(app.baseUrl)?.startsWith('localhost'),
    )
  );
}

function filesIn(dir: string, pattern: string): string[] {
  return globSync(pattern, { cwd: dir }).map(file => join(dir, file));
}

function textOf(file: string): string {
  return existsSync(file) ? readFileSync(file, 'utf8') : '';
}

/** These are hints, so a file that cannot be read counts as an empty one. Backstage reports it at start-up. */
function readConfig(file: string): AppConfig {
  try {
    return load(textOf(file)) ?? {};
  } catch {
    return {};
  }
}
