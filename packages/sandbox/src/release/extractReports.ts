import type {
  CompilerState,
  IExtractorConfigPrepareOptions,
} from '@microsoft/api-extractor';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { repoPath } from '../paths';
import { manifestOf, PACKAGE_DIRS } from './packages';

interface EntryPoint {
  packageDir: string;
  /** What it is imported as. */
  specifier: string;
  declarations: string;
  report: string;
}

/** An inline package, whose exports the agent passes on as its own. */
const CONNECTIONS = {
  specifier: '@internal/periscope-connections',
  declarations: repoPath('dist-types/packages/connections/src/index.d.ts'),
};

/**
 * The API report of each entry point, by its path in the checkout. The declarations must have been built.
 *
 * `@backstage/repo-tools` runs the same extractor, but its reports omit the shape of a type that an export uses without
 * exporting it, and of anything that comes from an inline package. A breaking change to those would go unnoticed.
 */
export async function extractReports(): Promise<Map<string, string>> {
  // It brings a TypeScript of its own, which the sandbox's other commands should not wait for.
  const api = await import('@microsoft/api-extractor');
  const entryPoints = PACKAGE_DIRS.flatMap(entryPointsOf);
  const scratch = await mkdtemp(join(tmpdir(), 'periscope-reports-'));
  const reports = new Map<string, string>();
  let compilerState: CompilerState | undefined;
  try {
    for (const entryPoint of entryPoints) {
      const config = api.ExtractorConfig.prepare(
        configOf(entryPoint, entryPoints, scratch),
      );
      compilerState ??= api.CompilerState.create(config, {
        additionalEntryPoints: entryPoints.map(e => e.declarations),
      });
      const { errorCount } = api.Extractor.invoke(config, {
        compilerState,
        localBuild: true,
        messageCallback: message => {
          message.handled = message.logLevel !== api.ExtractorLogLevel.Error;
        },
      });
      if (errorCount > 0) {
        throw new Error(`API Extractor cannot read ${entryPoint.specifier}`);
      }
      reports.set(
        join(entryPoint.packageDir, entryPoint.report),
        await readFile(join(scratch, entryPoint.report), 'utf8'),
      );
    }
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
  return reports;
}

function entryPointsOf(packageDir: string): EntryPoint[] {
  const { name, types, exports } = manifestOf(packageDir);
  return (
    Object.entries(exports ?? (types ? { '.': types } : {}))
      // Programs are not an API.
      .filter(([, source]) => basename(source) === 'index.ts')
      .map(([path, source]) => ({
        packageDir,
        specifier: join(name, path),
        declarations: repoPath(
          'dist-types',
          packageDir,
          source.replace(/\.ts$/, '.d.ts'),
        ),
        report: `report${path === '.' ? '' : `-${basename(path)}`}.api.md`,
      }))
  );
}

function configOf(
  { packageDir, declarations, report }: EntryPoint,
  all: EntryPoint[],
  scratch: string,
): IExtractorConfigPrepareOptions {
  return {
    configObjectFullPath: undefined,
    packageJsonFullPath: repoPath(packageDir, 'package.json'),
    configObject: {
      projectFolder: repoPath(),
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [declarations],
          compilerOptions: {
            target: 'ES2024',
            moduleResolution: 'bundler',
            skipLibCheck: true,
            types: ['node'],
            // In the workspace, the packages lead to each other's sources, which API Extractor rejects.
            paths: Object.fromEntries(
              [...all, CONNECTIONS].map(other => [
                other.specifier,
                [other.declarations],
              ]),
            ),
          },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: report,
        reportFolder: scratch,
        reportTempFolder: join(scratch, 'temp'),
        includeForgottenExports: true,
      },
    },
  };
}
