import { ClusterAdmin, repoPath } from '@periscope/sandbox';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

const DIR = repoPath(
  'plugins/periscope-backend/src/core/problems/__fixtures__/gallery',
);
const NAMESPACED =
  'deployments,replicasets,statefulsets,daemonsets,jobs,cronjobs,pods,services,ingresses,networkpolicies,pvc,hpa,pdb,configmaps,secrets,serviceaccounts,rollouts,certificates,externalsecrets,httproutes';

/** Fields that no rule reads, and that would make the files several times as long. */
const DROPPED =
  /^(managedFields|resourceVersion|kubectl.*last-applied-configuration|data|images|tolerations|terminationMessage(Path|Policy)|imageID|containerID|volumeMounts|projected|user|lastProbeTime|dnsPolicy|enableServiceLinks|preemptionPolicy|(host|pod)IPs?|nodeInfo|source|reporting(Component|Instance))$/;

/** Saves what the cluster reports of each scene, with the first problem that it must give, for the rules' own tests. */
export async function recordFixtures(
  admin: ClusterAdmin,
  scenes: Record<string, { code?: string; says?: RegExp }>,
) {
  const list = async (...args: string[]) =>
    JSON.parse(
      await admin.kubectl([
        'get',
        ...args,
        '--all-namespaces',
        '--output=json',
      ]),
      (key, value) => (DROPPED.test(key) ? undefined : value),
    ).items;
  const objects = [
    ...(await list(NAMESPACED)),
    ...(await list('events', '--field-selector=type=Warning')),
  ];
  const now = new Date().toISOString();
  const [shared, namespaces] = [
    await list('nodes,storageclasses,ingressclasses'),
    await list('namespaces'),
  ];

  await rm(DIR, { recursive: true, force: true });
  await mkdir(DIR, { recursive: true });
  // One object a line, so that a new recording gives a diff that can be read.
  const write = (name: string, lines: object[]) =>
    writeFile(
      join(DIR, `${name}.ndjson`),
      lines.map(line => `${JSON.stringify(line)}\n`).join(''),
    );
  await write('_cluster', shared);
  for (const [name, { code, says }] of Object.entries(scenes)) {
    await write(name, [
      { now, code, says: says?.source },
      ...namespaces.filter(({ metadata }) => metadata.name === name),
      ...objects.filter(
        ({ metadata }) =>
          metadata.namespace === name &&
          !['kube-root-ca.crt', 'default'].includes(metadata.name),
      ),
    ]);
  }
}
