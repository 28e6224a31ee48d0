import { loadAll } from 'js-yaml';
import { readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { step } from '../progress';
import { waitFor } from '../waitFor';
import { buildFrontend } from './buildFrontend';
import { DemoCluster } from './DemoCluster';
import { PortalOptions } from './parseDemoOptions';
import { writeDemoConfig } from './writeDemoConfig';

interface NamedEntity {
  kind: string;
  metadata: { name: string };
}

/** Starts a portal for these clusters, and waits until it can be used. */
export async function servePortal(
  clusters: DemoCluster[],
  options: PortalOptions,
): Promise<ChildProgram> {
  if (!options.dev) {
    await buildFrontend(options.stateDir);
  }
  const { configFile, entityFiles } = await writeDemoConfig(clusters, options);
  const portal = await startPortal(configFile, options);
  await step('Starting the portal', () =>
    waitForPortal(portal, options.port, entityFiles),
  );
  return portal;
}

/** The backend serves the built frontend, or both run from source with `--dev`. */
async function startPortal(
  demoConfigFile: string,
  options: PortalOptions,
): Promise<ChildProgram> {
  const configArgs = [
    repoPath('app-config.yaml'),
    demoConfigFile,
    ...options.configFiles,
  ].flatMap(file => ['--config', file]);

  if (options.dev) {
    return new ChildProgram(
      repoPath('node_modules/.bin/backstage-cli'),
      ['repo', 'start', ...configArgs],
      { cwd: repoPath() },
    );
  }
  const logFile = join(options.stateDir, 'portal.log');
  await rm(logFile, { force: true });
  return new ChildProgram(
    process.execPath,
    [
      '--require=@backstage/cli/config/nodeTransform.cjs',
      'src/index.ts',
      ...configArgs,
    ],
    {
      cwd: repoPath('packages/backend'),
      logFile,
    },
  );
}

/** Waits until users can sign in, and the catalog has every entity in the files. */
export async function waitForPortal(
  portal: ChildProgram,
  port: number,
  entityFiles: string[],
): Promise<void> {
  const api = `http://localhost:${port}/api`;
  const entityRefs = entityFiles
    .flatMap(file => loadAll(readFileSync(file, 'utf8')) as NamedEntity[])
    .map(({ kind, metadata }) =>
      `${kind}:default/${metadata.name}`.toLowerCase(),
    );

  await waitFor(
    "the portal, and the demo's entities in its catalog",
    async () => {
      const signIn = await fetch(`${api}/auth/demo/refresh`, {
        headers: { 'x-demo-user': 'outsider' },
      });
      if (!signIn.ok) {
        throw new Error(`the sign-in answers ${signIn.status}`);
      }
      const { token } = (await signIn.json()).backstageIdentity;
      const found = await fetch(`${api}/catalog/entities/by-refs`, {
        method: 'POST',
        headers: {
          authorization: `Bearer ${token}`,
          'content-type': 'application/json',
        },
        body: JSON.stringify({ entityRefs }),
      });
      return (await found.json()).items.every(Boolean);
    },
    { signal: portal.failure, timeoutMs: 180_000 },
  );
}
