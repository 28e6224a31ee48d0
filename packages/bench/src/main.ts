import { Demo, step } from '@periscope/sandbox';
import { availableParallelism, cpus } from 'node:os';
import { benchApply } from './benchApply';
import { HeapProbe } from './HeapProbe';
import { describeComparison } from './measure';

async function main(): Promise<void> {
  const heap = new HeapProbe();
  const { demo, program, ready } = await Demo.launch([], heap.env);
  try {
    await step('Starting a demo to measure', ready);
    const results = await step('Measuring apply (about 6 minutes)', () =>
      benchApply(demo, heap),
    );
    process.stdout.write(
      `\nMedians and ranges, on ${availableParallelism()} cores of ${cpus()[0].model}\n\n${results
        .map(describeComparison)
        .join('\n')}`,
    );
  } finally {
    await program.stop();
    await demo.removeFiles();
  }
}

main().catch((error: Error) => {
  process.stderr.write(`\nerror: ${error.message}\n`);
  process.exit(1);
});
