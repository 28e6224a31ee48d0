import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { step } from '../progress';
import { cacheRoot } from './binaryCache';

/** A folder of the cache, filled on first use. It is filled in place, since installed programs may know their path. */
export async function cachedFolder(
  name: string,
  title: string,
  fill: (dir: string) => Promise<unknown>,
): Promise<string> {
  const dir = join(cacheRoot(), name);
  const stamp = join(dir, '.complete');
  if (!existsSync(stamp)) {
    await rm(dir, { recursive: true, force: true });
    await mkdir(dir, { recursive: true });
    await step(`${title} into ${dir}`, () => fill(dir));
    await writeFile(stamp, '');
  }
  return dir;
}
