import { spawnSync } from 'node:child_process';
import { existsSync, globSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { cachedBinaries } from '../binaries/binaryCache';
import { GO_REMEDY } from '../binaries/ensureBinaries';
import { findProgram } from '../process/findProgram';

export function findChromium(): string | undefined {
  return (
    process.env.CHROMIUM_PATH ||
    findProgram(
      ['chromium', 'chromium-browser', 'google-chrome', 'Google Chrome'],
      ['/Applications/Google Chrome.app/Contents/MacOS'],
    )
  );
}

/** The folder with PostgreSQL's server programs, which Debian keeps off PATH. */
export function findPostgresDir(): string | undefined {
  const initdb = findProgram(['initdb'], globSync('/usr/lib/postgresql/*/bin'));
  return initdb && dirname(realpathSync(initdb));
}

const PREREQUISITES = {
  go: { find: () => findProgram(['go']), remedy: GO_REMEDY },
  cluster: {
    find: cachedBinaries,
    remedy: `${GO_REMEDY} if you lack it, then build the sandbox: ./run yarn sandbox build`,
  },
  chromium: {
    find: findChromium,
    remedy: 'Install Chromium (Debian: chromium), or set CHROMIUM_PATH',
  },
  postgres: {
    find: findPostgresDir,
    remedy: 'Install the PostgreSQL server (Debian: postgresql)',
  },
  micromamba: {
    find: () => findProgram(['micromamba']),
    remedy: 'Install it, to fetch other Kubernetes releases from conda-forge',
  },
  debian: {
    find: () => findProgram(['dpkg-deb']) && findProgram(['apt-get']),
    remedy:
      "containerd and runc are unpacked from Debian's packages, so use Debian",
  },
  root: {
    find: () => process.getuid?.() === 0,
    remedy: 'A kubelet and its namespaces need the root user',
  },
  cgroupV1: {
    find: () => existsSync('/sys/fs/cgroup/memory/cgroup.procs'),
    remedy:
      'The real node is contained only on Linux with cgroup v1. Use such a machine',
  },
  namespaces: {
    find: () =>
      findProgram(['ip'], ['/usr/sbin', '/sbin']) &&
      findProgram(['setpriv']) &&
      spawnSync('unshare', ['--net', '--mount', '--cgroup', 'true']).status ===
        0,
    remedy:
      'Install iproute2 and util-linux, and run where root has CAP_SYS_ADMIN',
  },
  buildah: {
    find: () =>
      findProgram(['buildah']) && findProgram(['debootstrap'], ['/usr/sbin']),
    remedy: 'Install it and debootstrap (Debian: buildah debootstrap)',
  },
};

export type Prerequisite = keyof typeof PREREQUISITES;

/** Names the first prerequisite that this machine lacks, with the remedy. */
export function whatIsMissing(needs: Prerequisite[]): string | undefined {
  const missing = needs.find(need => !PREREQUISITES[need].find());
  return missing && `${missing} is missing. ${PREREQUISITES[missing].remedy}`;
}

/** Whether a suite can run. If not, says so with the remedy; or throws under CI, where nothing may be skipped. */
export function canRun(suite: string, needs: Prerequisite[]): boolean {
  const why = whatIsMissing(needs);
  if (!why) {
    return true;
  }
  if (process.env.CI) {
    throw new Error(`Cannot run "${suite}": ${why}`);
  }
  process.stderr.write(`\n!!! SKIPPED "${suite}": ${why}\n\n`);
  return false;
}
