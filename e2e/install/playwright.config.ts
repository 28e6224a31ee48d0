import { defineConfig } from '@playwright/test';
import demoConfig from '../../playwright.config';

/** `yarn test:install` starts the portal that these run on. */
export default defineConfig({
  ...demoConfig,
  testDir: '.',
  testMatch: '*.check.ts',
  globalSetup: undefined,
  outputDir: '../../test-results/install',
  timeout: 60_000,
  expect: { timeout: 20_000 },
});
