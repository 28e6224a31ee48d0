import { LoggerService } from '@backstage/backend-plugin-api';
import {
  ClusterProblem,
  SkippedCluster,
} from '@periscope/plugin-periscope-common';

const MAX_LINES = 200;

interface Omissions {
  problems: ClusterProblem[];
  skipped: SkippedCluster[];
}

/** Logs each skipped cluster and rejected entity when it first appears. A portal in shared mode may have no admin to show them to. */
export function omissionReporter(
  logger: LoggerService,
): (omissions: Omissions) => void {
  let reported = new Set<string>();
  return ({ problems, skipped }) => {
    const warnings = skipped
      .slice(0, MAX_LINES)
      .map(({ supplier, name, message }) =>
        name === undefined
          ? `The cluster supplier ${supplier} failed, so its last list stays in use: ${message}`
          : `The cluster ${JSON.stringify(name)} of ${supplier} is skipped: ${message}`,
      );
    // An entity that is meant only for another plugin is not an error.
    const notes = problems
      .slice(0, MAX_LINES)
      .map(
        ({ entityRef, message }) =>
          `${entityRef} is rejected as a cluster: ${JSON.stringify(message)}`,
      );
    const isNew = (line: string): boolean => !reported.has(line);
    warnings.filter(isNew).forEach(line => logger.warn(line));
    notes.filter(isNew).forEach(line => logger.info(line));
    reported = new Set([...warnings, ...notes]);
  };
}
