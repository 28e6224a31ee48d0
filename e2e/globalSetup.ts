import { Demo, repoPath } from '@periscope/sandbox';

export default async function globalSetup() {
  const { demo, program, ready } = await Demo.launch([
    `--config=${repoPath('e2e/app-config.yaml')}`,
  ]);
  await ready();
  Object.assign(process.env, demo.environment);

  return async () => {
    await program.stop();
    await demo.removeFiles();
  };
}
