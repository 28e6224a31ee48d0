import { createHash } from 'node:crypto';
import { globSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** A short hash of the files that match, to tell whether something built from them is still current. */
export function fingerprint(
  dir: string,
  patterns: string[],
  salt: string = '',
): string {
  const hash = createHash('sha256').update(salt);
  for (const name of globSync(patterns, { cwd: dir }).sort()) {
    const path = join(dir, name);
    if (statSync(path).isFile()) {
      hash.update(name).update(readFileSync(path));
    }
  }
  return hash.digest('hex').slice(0, 16);
}
