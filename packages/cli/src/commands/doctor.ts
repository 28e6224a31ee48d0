import type {
  ClusterList,
  Diagnosis,
} from '@periscope/plugin-periscope-common';
import { CliError, EXIT } from '../CliError';
import { Command, JSON_OPTION } from '../Command';
import { plain, print, printJson } from '../output';
import { Portal } from '../Portal';

/** A cluster's connection check. If the check itself could not run, it has a `message` and no `checks`. */
type Finding = Diagnosis & { message?: string };

export const doctor: Command = {
  name: 'doctor',
  summary:
    'Check your sign-in and each cluster, and say how to fix what is wrong',
  options: {
    cluster: {
      value: 'NAME',
      help: 'Only this one (default: all that you have access to)',
    },
    namespace: {
      short: 'n',
      value: 'NAME',
      help: 'Where to check role bindings that are not cluster-wide',
    },
    ...JSON_OPTION,
  },
  async run({ text, has, connect }) {
    const portal = await connect();
    const query = new URLSearchParams({ namespace: text('namespace') ?? '' });
    const checkConnection = (cluster: string): Promise<Finding> =>
      portal.json(`clusters/${encodeURIComponent(cluster)}/diagnosis?${query}`);
    const only = text('cluster');
    const report = only
      ? { items: [await checkConnection(only)], problems: [] }
      : await checkAllClusters(portal, checkConnection);
    const ok = report.items.length > 0 && report.items.every(item => item.ok);

    if (has('json')) {
      await printJson({ ok, ...report });
    } else {
      const lines = [
        `Signed in to ${portal.url}`,
        ...report.items.flatMap(linesOf),
        ...(report.items.length === 0
          ? ['', 'You have access to no cluster. Ask your platform team.']
          : []),
        ...report.problems.flatMap(({ entityRef, message }) => [
          '',
          `${entityRef} was rejected as a cluster`,
          `  ${message}`,
        ]),
      ];
      await print(plain(`${lines.join('\n')}\n`));
    }
    return ok ? EXIT.ok : EXIT.notInOrder;
  },
};

async function checkAllClusters(
  portal: Portal,
  checkConnection: (cluster: string) => Promise<Finding>,
): Promise<{ items: Finding[]; problems: ClusterList['problems'] }> {
  const { items: clusters, problems } =
    await portal.json<ClusterList>('clusters');
  const items: Finding[] = [];
  for (const { name } of clusters.filter(({ hasAccess }) => hasAccess)) {
    items.push(
      await checkConnection(name).catch((error: CliError) => {
        if (error.exitCode === EXIT.usage) {
          throw error;
        }
        return { cluster: name, ok: false, checks: [], message: error.message };
      }),
    );
  }
  return { items, problems };
}

function linesOf({ cluster, checks, message }: Finding): string[] {
  return [
    '',
    cluster,
    ...(message ? [`  failed   ${message}`] : []),
    ...checks.flatMap(check => [
      `  ${check.status.padEnd(9)}${check.id}${check.message ? `: ${check.message}` : ''}`,
      ...(check.fix ? [`           Fix: ${check.fix}`] : []),
    ]),
  ];
}
