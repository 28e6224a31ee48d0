import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The first of the named programs that is on PATH, or in one of the extra folders. */
export function findProgram(
  names: string[],
  extraDirs: string[] = [],
): string | undefined {
  const dirs = [...(process.env.PATH ?? '').split(delimiter), ...extraDirs];
  return names
    .flatMap(name => dirs.filter(Boolean).map(dir => join(dir, name)))
    .find(path => existsSync(path));
}
