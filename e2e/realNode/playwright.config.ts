import { defineConfig } from '@playwright/test';
import demoConfig from '../../playwright.config';

/** `./run compat real-node` starts the clusters and the portal that these run on. */
export default defineConfig({
  ...demoConfig,
  testDir: '.',
  testMatch: '*.check.ts',
  globalSetup: undefined,
  outputDir: '../../test-results/real-node',
});
