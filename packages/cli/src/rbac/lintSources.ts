import {
  Json,
  LintInput,
  lintRbac,
  RbacFinding,
  readForReview,
  readManifest,
} from '@periscope/plugin-periscope-common';
import { CliError, EXIT } from '../CliError';
import { Invocation } from '../Command';
import { connectCluster, portalCluster } from './connectCluster';
import { InputFile } from './InputFile';

const MAX_OBJECTS = 100_000;

type Settings = Pick<LintInput, 'includeBootstrap' | 'portal'>;

export interface LintReport {
  /** What was reviewed, in words. */
  subject: string;
  items: RbacFinding[];
  unread: string[];
  /** The API group versions whose discovery failed. */
  undiscovered?: string[];
  /** The documents that could not be read, each with its file and line. */
  mistakes: string[];
}

/** The files are one set: a binding in one may name a role in another. */
export async function lintFiles(
  paths: string[],
  settings: Settings & Pick<LintInput, 'isWholeCluster'>,
): Promise<LintReport> {
  const sources = new Map<Json, RbacFinding['source']>();
  const mistakes: string[] = [];
  for (const path of new Set(paths)) {
    const file = await InputFile.read(path);
    for (const { object, line, error } of file.parse(readManifest).documents) {
      if (object) {
        sources.set(object, { file: file.name, line });
      } else if (error) {
        mistakes.push(file.describe(error));
      }
    }
    if (sources.size + mistakes.length > MAX_OBJECTS) {
      throw new CliError(
        EXIT.usage,
        'The files have more than 100,000 objects. Review fewer at a time.',
      );
    }
  }
  // Empty input usually means that the program before a pipe has failed.
  if (sources.size + mistakes.length === 0) {
    throw new CliError(EXIT.usage, 'There is no Kubernetes object to review.');
  }
  const items = lintRbac({
    ...settings,
    objects: [...sources.keys()],
    sourceOf: object => sources.get(object),
  });
  const subject = `${sources.size} object${sources.size === 1 ? '' : 's'}`;
  return { subject, items, unread: [], mistakes };
}

export async function lintCluster(
  invocation: Invocation,
  settings: Settings,
): Promise<LintReport> {
  const cluster = portalCluster(invocation);
  if (cluster) {
    // The portal also knows the cluster's mode, and the catalog.
    const portal = await invocation.connect();
    const { items, unread, undiscovered } = await portal.json<LintReport>(
      `clusters/${encodeURIComponent(cluster)}/rbac/review?bootstrap=${settings.includeBootstrap}`,
    );
    return { subject: cluster, items, unread, undiscovered, mistakes: [] };
  }
  const api = await connectCluster(invocation);
  const read = await readForReview(api.getIfAllowed);
  if (read.objects.length === 0) {
    throw new CliError(
      EXIT.denied,
      `You may not list roles and bindings across ${api.title}.`,
    );
  }
  const items = lintRbac({ ...settings, ...read });
  const { unread, undiscovered } = read;
  return { subject: api.title, items, unread, undiscovered, mistakes: [] };
}
