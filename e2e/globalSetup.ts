import { Demo, repoPath } from '@periscope/sandbox';

export default async function globalSetup() {
  const { demo, program, ready } = await Demo.launch([
    `--config=${repoPath('e2e/app-config.yaml')}`,
  ]);
  await ready();
  process.env.DEMO_PORT = String(demo.port);
  process.env.DEMO_STATE_DIR = demo.stateDir;

  return async () => {
    await program.stop();
    await demo.removeFiles();
  };
}
