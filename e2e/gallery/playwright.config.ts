import { defineConfig } from '@playwright/test';
import demoConfig from '../../playwright.config';

/** `./run compat gallery` starts the clusters and the portal that these run on. */
export default defineConfig({
  ...demoConfig,
  testDir: '.',
  testMatch: '*.check.ts',
  globalSetup: undefined,
  outputDir: '../../test-results/gallery',
});
