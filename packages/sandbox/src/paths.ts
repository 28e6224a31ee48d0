import { resolve } from 'node:path';

/** A path in this checkout. */
export function repoPath(...parts: string[]): string {
  // eslint-disable-next-line no-restricted-syntax -- the sandbox always runs from source, never from a bundle
  return resolve(__dirname, '../../..', ...parts);
}

/** The Go module that pins the control plane and holds the simulated node. */
export const GO_MODULE_DIR = repoPath('packages/sandbox/node');
