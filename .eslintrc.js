// For the files outside the packages. Each package has a configuration of its own.
module.exports = {
  root: true,
  overrides: [
    {
      files: ['e2e/**', '*.config.ts'],
      excludedFiles: ['packages/**', 'plugins/**'],
      parser: '@typescript-eslint/parser',
      extends: ['eslint:recommended', 'plugin:@typescript-eslint/recommended'],
      env: { node: true },
    },
  ],
};
