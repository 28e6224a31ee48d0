import { Demo, repoPath, step } from '@periscope/sandbox';
import { availableParallelism, cpus } from 'node:os';
import { benchAuditHistory } from './audit/benchAuditHistory';
import { benchAuditWrites } from './audit/benchAuditWrites';
import { AuditStore, demoSqlite, ownPostgres } from './audit/stores';
import { benchApply } from './benchApply';
import { benchHelm } from './benchHelm';
import { benchLogs } from './benchLogs';
import { benchNodeLogs } from './benchNodeLogs';
import { benchProblems } from './benchProblems';
import { benchSoak } from './benchSoak';
import { benchWorkloads } from './benchWorkloads';
import { benchGateway } from './gateway/benchGateway';
import { benchTunnel } from './gateway/benchTunnel';
import { benchGuards } from './guards/benchGuards';
import { HeapProbe } from './HeapProbe';
import { Comparison, describeComparison, tableOfRatios } from './measure';

interface Benchmark {
  minutes: number;
  /** More app-config for its demo. */
  config?: string;
  /** A cap on its backend's heap. */
  heapMb?: number;
  /** Where its demo keeps the audit history. */
  store?(): Promise<AuditStore>;
  run(demo: Demo, heap: HeapProbe, store: AuditStore): Promise<Comparison[]>;
}

const USERS_CONFIG = repoPath('packages/bench/workloads-config.yaml');

const BENCHMARKS = new Map<string, Benchmark>([
  ['gateway', { minutes: 3, run: benchGateway }],
  ['tunnel', { minutes: 2, run: benchTunnel }],
  ['apply', { minutes: 6, run: benchApply }],
  ['helm', { minutes: 12, run: benchHelm }],
  [
    'workloads',
    {
      minutes: 11,
      config: USERS_CONFIG,
      run: benchWorkloads,
    },
  ],
  ['problems', { minutes: 4, run: benchProblems }],
  ['soak', { minutes: 12, config: USERS_CONFIG, run: benchSoak }],
  ['logs', { minutes: 4, run: benchLogs }],
  ['node-logs', { minutes: 3, run: benchNodeLogs }],
  ['guards', { minutes: 10, heapMb: 512, run: benchGuards }],
  ['audit-writes', { minutes: 2, run: benchAuditWrites }],
  [
    'audit-writes-pg',
    { minutes: 2, store: ownPostgres, run: benchAuditWrites },
  ],
  ['audit-history', { minutes: 7, run: benchAuditHistory }],
  [
    'audit-history-pg',
    { minutes: 7, store: ownPostgres, run: benchAuditHistory },
  ],
]);

/** On a demo of its own, so that what one leaves in the cluster cannot slow the next. */
async function measure(
  name: string,
  benchmark: Benchmark,
): Promise<Comparison[]> {
  const heap = new HeapProbe();
  const store = await (benchmark.store ?? demoSqlite)();
  const { demo, program, ready } = await Demo.launch(
    [benchmark.config, store.config].flatMap(file =>
      file ? `--config=${file}` : [],
    ),
    heap.env(benchmark.heapMb),
  );
  try {
    await step('Starting a demo to measure', ready);
    return await step(
      `Measuring ${name} (about ${benchmark.minutes} minutes)`,
      () => benchmark.run(demo, heap, store),
    );
  } finally {
    await program.stop();
    await demo.removeFiles();
    await store.stop();
  }
}

async function main(names: string[]): Promise<void> {
  const unknown = names.find(name => !BENCHMARKS.has(name));
  if (unknown !== undefined) {
    throw new Error(
      `There is no benchmark "${unknown}". Choose from: ${[...BENCHMARKS.keys()].join(', ')}.`,
    );
  }
  const results: Comparison[] = [];
  for (const [name, benchmark] of BENCHMARKS) {
    if (names.length === 0 || names.includes(name)) {
      // One that fails must not take an hour of the others' results with it.
      const comparisons = await measure(name, benchmark).catch(error => {
        process.stderr.write(`\nerror: ${name}: ${error.message}\n`);
        process.exitCode = 1;
        return [];
      });
      process.stdout.write(
        `\n${comparisons.map(describeComparison).join('\n')}\n`,
      );
      results.push(...comparisons);
    }
  }
  process.stdout.write(
    `Ratios of medians (unless a title says otherwise), on ${availableParallelism()} cores of ${cpus()[0].model}\n\n${tableOfRatios(results)}`,
  );
}

main(process.argv.slice(2)).catch((error: Error) => {
  process.stderr.write(`\nerror: ${error.message}\n`);
  process.exit(1);
});
