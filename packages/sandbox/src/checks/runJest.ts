import { availableParallelism } from 'node:os';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { say } from '../progress';
import { ClusterPool } from '../testing/pool/ClusterPool';
import { POOL_VARIABLE } from '../testing/pool/leaseTestCluster';

/** The integration tests spend much of their time waiting, so there are more workers than cores. */
const WORKERS = Math.min(8, availableParallelism() + 1);

/** `yarn test`: Jest, with a pool of control planes that its suites share. */
export async function runJest(args: string[]): Promise<void> {
  const hasWorkers = args.some(arg =>
    /^(-[iw]|--runInBand|--maxWorkers)/.test(arg),
  );
  const pool = await ClusterPool.start();
  try {
    await new ChildProgram(
      repoPath('node_modules/.bin/backstage-cli'),
      [
        'repo',
        'test',
        '--watchAll=false',
        ...(hasWorkers ? [] : [`--maxWorkers=${WORKERS}`]),
        ...args,
      ],
      {
        cwd: repoPath(),
        env: {
          NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --experimental-vm-modules --disable-warning=ExperimentalWarning`,
          [POOL_VARIABLE]: pool.socket,
        },
      },
    ).succeeded();
  } finally {
    await pool.stop();
    const { leases, started } = pool.counts;
    if (leases > 0) {
      say(`${leases} suites shared ${started} control planes`);
    }
  }
}
