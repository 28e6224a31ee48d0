const { readdirSync } = require('node:fs');
const path = require('node:path');

const src = (...parts) => path.join(__dirname, 'src', ...parts);
const foldersOf = layer => readdirSync(src(layer));
const coreExcept = (...names) =>
  foldersOf('core')
    .filter(name => !names.includes(name))
    .map(name => src('core', name));

const zones = [
  {
    target: src('core'),
    from: src('features'),
    message: 'core/ does not import features/.',
  },
  ...foldersOf('features').map(feature => ({
    target: src('features', feature),
    from: src('features'),
    except: [`./${feature}`],
    message:
      'Features do not import each other. Move what they share to core/.',
  })),
  {
    target: [
      src('features'),
      src('plugin.ts'),
      ...coreExcept('clusters', 'gateway'),
    ],
    from: src('core/clusters/transport'),
    message: 'Every call to a cluster goes through core/gateway/.',
  },
  {
    target: src('features'),
    from: src('core/gateway'),
    except: ['./index.ts'],
    message: 'Features use only what core/gateway/index.ts exports.',
  },
  {
    target: coreExcept('gateway'),
    from: src('core/gateway'),
    message: 'The gateway is the top layer of core/.',
  },
  {
    target: src('core/util'),
    from: coreExcept('util'),
    message: 'core/util/ is the bottom layer.',
  },
];

const NETWORK =
  'Connections are opened in core/clusters/transport, and nowhere else.';
const TESTS = ['*.test.ts', '**/__testUtils__/**'];

module.exports = require('@backstage/cli/config/eslint-factory')(__dirname, {
  settings: { 'import/resolver': { node: { extensions: ['.ts', '.js'] } } },
  overrides: [
    {
      files: ['src/**/*.ts'],
      excludedFiles: TESTS,
      rules: { 'import/no-restricted-paths': ['error', { zones }] },
    },
    {
      files: ['src/**/*.ts'],
      excludedFiles: [...TESTS, '**/transport/**'],
      rules: {
        'no-restricted-globals': ['error', { name: 'fetch', message: NETWORK }],
        '@typescript-eslint/no-restricted-imports': [
          'error',
          ...[
            '@internal/periscope-connections',
            ...['https', 'http2', 'net', 'tls'].map(name => `node:${name}`),
          ].map(name => ({ name, message: NETWORK })),
        ],
      },
    },
    {
      files: ['src/core/clusters/transport/**/*.ts'],
      excludedFiles: [...TESTS, '**/tunnel/**'],
      rules: {
        '@typescript-eslint/no-restricted-imports': [
          'error',
          {
            name: '@periscope/agent',
            message: "Only the tunnel's transport speaks the agent's protocol.",
          },
        ],
      },
    },
  ],
});
