import type { ClusterList } from '@periscope/plugin-periscope-common';
import { EXIT } from '../CliError';
import { Command, JSON_OPTION } from '../Command';
import { printJson, printTable, warn } from '../output';

export const clusters: Command = {
  name: 'clusters',
  summary: 'List the clusters, with your tier on each',
  options: JSON_OPTION,
  async run({ has, connect }) {
    const list = await (await connect()).json<ClusterList>('clusters');
    if (has('json')) {
      await printJson(list);
      return EXIT.ok;
    }
    await printTable([
      ['NAME', 'STATUS', 'TIER', 'BACKEND', 'SOURCE'],
      ...list.items.map(({ name, status, tier, backend, source }) => [
        name,
        status,
        tier ?? '-',
        backend,
        source,
      ]),
    ]);
    list.items.forEach(
      ({ name, message }) => message && warn(`${name}: ${message}`),
    );
    list.problems.forEach(({ entityRef, message }) =>
      warn(`${entityRef}: ${message}`),
    );
    return EXIT.ok;
  },
};
