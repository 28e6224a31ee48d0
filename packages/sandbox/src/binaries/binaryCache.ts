import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fingerprint } from '../fingerprint';
import { GO_MODULE_DIR } from '../paths';

export const KUBERNETES_VERSION = pinnedVersion('k8s.io/kubernetes');

/**
 * The same for every build and for `go vet`, or Go's own build cache is missed.
 * The linker drops debugging data, so the compiler need not make any.
 */
export const GO_COMPILE_FLAGS = ['-trimpath', '-gcflags=all=-dwarf=false'];

export const GO_BUILD_FLAGS = [...GO_COMPILE_FLAGS, '-ldflags', linkerFlags()];

/** Left to itself, Go's compiler spends much of its time collecting garbage. */
export const GO_ENV = { CGO_ENABLED: '0', GOGC: '800', GOMEMLIMIT: '2GiB' };

export interface Binaries {
  etcd: string;
  apiServer: string;
  controllerManager: string;
  scheduler: string;
  metricsServer: string;
  kubectl: string;
  helm: string;
  node: string;
}

export function cacheRoot(): string {
  const { PERISCOPE_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  return (
    PERISCOPE_CACHE_DIR ||
    join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'periscope')
  );
}

/** Each folder is named after what it is built from, so a change to the node does not rebuild Kubernetes. */
export function cacheDirs(): { tools: string; node: string } {
  const dirFor = (name: string, patterns: string[]): string =>
    join(
      cacheRoot(),
      `${name}-${fingerprint(GO_MODULE_DIR, patterns, GO_BUILD_FLAGS.join())}`,
    );
  return {
    tools: dirFor('tools', ['go.mod', 'go.sum']),
    node: dirFor('node', ['go.mod', 'go.sum', '*.go']),
  };
}

/** The sandbox's programs, if they have been built. */
export function cachedBinaries(): Binaries | undefined {
  const { tools, node } = cacheDirs();
  const binaries: Binaries = {
    // Go names a program after its package, go.etcd.io/etcd/server/v3.
    etcd: join(tools, 'server'),
    apiServer: join(tools, 'kube-apiserver'),
    controllerManager: join(tools, 'kube-controller-manager'),
    scheduler: join(tools, 'kube-scheduler'),
    metricsServer: join(tools, 'metrics-server'),
    kubectl: join(tools, 'kubectl'),
    helm: join(tools, 'helm'),
    node: join(node, 'node'),
  };
  return Object.values(binaries).every(existsSync) ? binaries : undefined;
}

function pinnedVersion(module: string): string {
  const version = readFileSync(join(GO_MODULE_DIR, 'go.mod'), 'utf8')
    .split('\n')
    .map(line => line.trim().split(' '))
    .find(([name]) => name === module)?.[1];
  if (!version) {
    throw new Error(`The sandbox's go.mod does not pin ${module}`);
  }
  return version;
}

/** Without a version stamp, the programs call themselves v0.0.0 and Helm rejects most charts. */
function linkerFlags(): string {
  const [major, minor] = KUBERNETES_VERSION.slice(1).split('.');
  const stamps = [
    'k8s.io/component-base/version',
    'k8s.io/client-go/pkg/version',
  ].map(
    pkg =>
      `-X ${pkg}.gitVersion=${KUBERNETES_VERSION} -X ${pkg}.gitMajor=${major} -X ${pkg}.gitMinor=${minor}`,
  );
  return ['-s -w', ...stamps].join(' ');
}
