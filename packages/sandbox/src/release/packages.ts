import { readFileSync } from 'node:fs';
import { repoPath } from '../paths';

/** The folders of the packages that are packed. */
export const PACKAGE_DIRS = [
  'plugins/periscope',
  'plugins/periscope-backend',
  'plugins/periscope-common',
  'packages/cli',
  'packages/agent',
];

export interface Manifest {
  name: string;
  exports?: Record<string, string>;
  types?: string;
}

export function manifestOf(packageDir: string): Manifest {
  return JSON.parse(readFileSync(repoPath(packageDir, 'package.json'), 'utf8'));
}
