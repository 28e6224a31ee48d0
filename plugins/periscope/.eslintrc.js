const { readdirSync } = require('node:fs');
const path = require('node:path');

const src = (...parts) => path.join(__dirname, 'src', ...parts);

/** From the bottom up. A layer imports only from itself and from those before it. */
const LAYERS = ['api', 'hooks', 'components', 'features', 'pages'];

const zones = [
  ...LAYERS.flatMap((layer, index) =>
    LAYERS.slice(index + 1).map(higher => ({
      target: src(layer),
      from: src(higher),
      message: `${layer}/ does not import ${higher}/.`,
    })),
  ),
  ...readdirSync(src('features')).map(feature => ({
    target: src('features', feature),
    from: src('features'),
    except: [`./${feature}`],
    message:
      'Features do not import each other. Put them together in pages/, or move what they share to components/, hooks/ or api/.',
  })),
];

module.exports = require('@backstage/cli/config/eslint-factory')(__dirname, {
  settings: {
    'import/resolver': { node: { extensions: ['.ts', '.tsx', '.js'] } },
  },
  overrides: [
    {
      files: ['src/**/*.{ts,tsx}'],
      rules: { 'import/no-restricted-paths': ['error', { zones }] },
    },
  ],
});
