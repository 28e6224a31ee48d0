import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ChildProgram } from '../process/ChildProgram';
import { Binaries } from './binaryCache';
import { cachedFolder } from './cachedFolder';
import { ensureBinaries } from './ensureBinaries';

/** The sandbox's programs, with conda-forge's build of another Kubernetes release in place of its own. */
export async function releasedBinaries(
  kubernetes: string,
  helm?: string,
): Promise<Binaries & { kubelet: string }> {
  const own = await ensureBinaries();
  const dir = await cachedFolder(
    `kubernetes-${kubernetes}${helm ? `-helm-${helm}` : ''}`,
    `Fetching Kubernetes ${kubernetes}`,
    async target => {
      const downloads = join(target, 'downloads');
      await new ChildProgram('micromamba', [
        'create',
        '--yes',
        '--quiet',
        `--root-prefix=${downloads}`,
        `--prefix=${join(target, 'programs')}`,
        '--channel=conda-forge',
        ...['server', 'node', 'client'].map(
          part => `kubernetes-${part}=${kubernetes}`,
        ),
        ...(helm ? [`kubernetes-helm=${helm}`] : []),
      ]).succeeded();
      await rm(downloads, { recursive: true, force: true });
    },
  );
  const program = (name: string): string => join(dir, 'programs/bin', name);
  return {
    ...own,
    apiServer: program('kube-apiserver'),
    controllerManager: program('kube-controller-manager'),
    scheduler: program('kube-scheduler'),
    kubectl: program('kubectl'),
    kubelet: program('kubelet'),
    helm: helm ? program('helm') : own.helm,
  };
}
