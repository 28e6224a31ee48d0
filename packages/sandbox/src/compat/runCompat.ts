import { parseArgs } from 'node:util';
import { runEach } from '../checks/runEach';
import { checkInstall } from './checkInstall';
import { NEWEST_LANE, OLDER_LANES } from './lanes';

/** `./run compat [NAME]`: the lanes that are too slow for `./run test`. */
export async function runCompat(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { keep: { type: 'boolean' } },
  });
  const all = [...OLDER_LANES, NEWEST_LANE];
  const lanes = positionals.map(name => {
    const lane = all.find(({ release }) =>
      [release, `backstage-${release}`].includes(name),
    );
    if (!lane) {
      const names = all.map(({ release }) => `backstage-${release}`);
      throw new Error(
        `There is no lane "${name}". The lanes are: ${names.join(', ')}`,
      );
    }
    return lane;
  });
  await runEach(
    (lanes.length > 0 ? lanes : all).map(lane => ({
      title: `Install in Backstage ${lane.release}`,
      needs: ['go', 'chromium'],
      run: () => checkInstall(lane, values),
    })),
  );
}

/** `yarn test:install`: the lane of the release that this checkout is built on. */
export function checkNewestInstall(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: { git: { type: 'boolean' }, keep: { type: 'boolean' } },
  });
  return checkInstall(NEWEST_LANE, values);
}
