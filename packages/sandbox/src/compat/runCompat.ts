import { parseArgs } from 'node:util';
import { Check, runEach } from '../checks/runEach';
import { REAL_NODE_NEEDS } from '../realNode/runRealNode';
import { checkInstall } from './checkInstall';
import {
  checkOlderKubernetes,
  OLDEST_KUBERNETES,
} from './checkOlderKubernetes';
import { checkAgentImage, checkGallery, checkRealNode } from './checkRealNode';
import { NEWEST_LANE, OLDER_LANES } from './lanes';

const CLUSTER_LANES = new Map<string, Check>([
  [
    `kubernetes-${OLDEST_KUBERNETES}`,
    {
      title: `Kubernetes ${OLDEST_KUBERNETES} with Helm 3`,
      needs: ['go', 'chromium', 'micromamba'],
      run: checkOlderKubernetes,
    },
  ],
  [
    'real-node',
    {
      title: 'A real kubelet',
      needs: [...REAL_NODE_NEEDS, 'chromium'],
      run: checkRealNode,
    },
  ],
  [
    'gallery',
    {
      title: 'The gallery of problems',
      needs: REAL_NODE_NEEDS,
      run: checkGallery,
    },
  ],
  [
    'agent-image',
    {
      title: "The agent's image, from its Dockerfile",
      needs: [...REAL_NODE_NEEDS, 'chromium', 'buildah'],
      run: checkAgentImage,
    },
  ],
]);

/** `./run compat [NAME]`: the lanes that are too slow for `./run test`. */
export async function runCompat(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { keep: { type: 'boolean' } },
  });
  const all = new Map<string, Check>([
    ...[...OLDER_LANES, NEWEST_LANE].map((lane): [string, Check] => [
      `backstage-${lane.release}`,
      {
        title: `Install in Backstage ${lane.release}`,
        needs: ['go', 'chromium'],
        run: () => checkInstall(lane, values),
      },
    ]),
    ...CLUSTER_LANES,
  ]);
  const chosen = positionals.map(name => {
    const lane = all.get(name) ?? all.get(`backstage-${name}`);
    if (!lane) {
      throw new Error(
        `There is no lane "${name}". The lanes are: ${[...all.keys()].join(', ')}`,
      );
    }
    return lane;
  });
  await runEach(chosen.length > 0 ? chosen : [...all.values()]);
}

/** `yarn test:install`: the lane of the release that this checkout is built on. */
export function checkNewestInstall(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: { git: { type: 'boolean' }, keep: { type: 'boolean' } },
  });
  return checkInstall(NEWEST_LANE, values);
}
