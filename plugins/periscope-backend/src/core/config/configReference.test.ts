import { mockServices } from '@backstage/backend-test-utils';
import { repoPath } from '@periscope/sandbox';
import { load } from 'js-yaml';
import { globSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { readSettings } from './readSettings';

const PAGE = 'docs/reference/configuration.md';

/** The lists whose items the page calls `<entry>`. */
const ENTRIES = [
  'clusters[]',
  'fromKubernetesPlugin[]',
  'catalog.credentials[]',
];

/** The page has one row for each of these, which refers to the top-level keys. */
const OVERRIDE = /\[\]\.(authorization|shell)$/;

interface Key {
  /** Each type or literal value that the key accepts. */
  types: string[];
  isRequired: boolean;
}

function documentedRows() {
  return readFileSync(repoPath(PAGE), 'utf8')
    .split('\n')
    .map(line => line.split('|').slice(1, -1))
    .filter(cells => cells.length === 4 && cells[0].includes('`'))
    .flatMap(([keyCell, typeCell, defaultCell]) => {
      const [key] = codeIn(keyCell);
      const keys = key.startsWith('<entry>')
        ? ENTRIES.map(entry => key.replace('<entry>', entry))
        : [key];
      return keys.map(name => ({
        name,
        types: codeIn(typeCell).sort(),
        byDefault: defaultCell.trim(),
      }));
    });
}

function codeIn(cell: string): string[] {
  return [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
}

/** The leaves of every plugin's config schema, and the names of the keys that each override accepts. */
function readSchema() {
  const files = globSync(repoPath('plugins/*/config.d.ts'));
  const program = ts.createProgram(files, {
    strict: true,
    types: [],
    lib: ['lib.es5.d.ts'],
  });
  const checker = program.getTypeChecker();
  const keys = new Map<string, Key>();
  const overrides = new Map<string, string[]>();

  const itemOf = (type: ts.Type) =>
    checker.isArrayType(type) ? type.getNumberIndexType() : undefined;
  const isObject = (type: ts.Type) =>
    type.isIntersection() ||
    (Boolean(type.flags & ts.TypeFlags.Object) && !itemOf(type));
  const hasKeys = (type: ts.Type) =>
    isObject(type) && type.getProperties().length > 0;

  function namesOf(type: ts.Type): string[] {
    const item = itemOf(type);
    if (item) {
      return namesOf(item).map(name => `${name}[]`);
    }
    if (type.isUnion() && !(type.flags & ts.TypeFlags.Boolean)) {
      return type.types.flatMap(namesOf);
    }
    if (type.isStringLiteral()) {
      return [type.value || "''"];
    }
    return [isObject(type) ? 'object' : checker.typeToString(type)];
  }

  function visit(parent: ts.Type, prefix: string) {
    for (const property of parent.getProperties()) {
      const name = `${prefix}${property.name}`.replace(/^periscope\./, '');
      const type = checker.getTypeOfSymbol(property).getNonNullableType();
      const item = itemOf(type);
      if (item && hasKeys(item)) {
        visit(item, `${name}[].`);
      } else if (hasKeys(type) && !OVERRIDE.test(name)) {
        visit(type, `${name}.`);
      } else {
        const isRequired = !(property.flags & ts.SymbolFlags.Optional);
        keys.set(name, { types: namesOf(type).sort(), isRequired });
        if (OVERRIDE.test(name)) {
          overrides.set(
            name,
            type.getProperties().map(key => key.name),
          );
        }
      }
    }
  }

  for (const file of files) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
    const config = checker.tryGetMemberInModuleExports('Config', module)!;
    visit(checker.getDeclaredTypeOfSymbol(config), '');
  }
  return { keys, overrides };
}

/** What the backend uses when only the required keys are set, in the shape of app-config. */
function effectiveConfig() {
  const server = 'https://prod.example.com';
  const credential = { backend: 'module', credentialSource: 'vault' };
  const periscope = {
    clusters: [{ ...credential, name: 'listed' }],
    fromKubernetesPlugin: [{ ...credential, names: ['imported'] }],
    catalog: {
      credentials: [
        { ...credential, locations: ['gcp-gke:*'], servers: [server] },
      ],
    },
  };
  const kubernetes = {
    clusterLocatorMethods: [
      { type: 'config', clusters: [{ name: 'imported', url: server }] },
    ],
  };
  const settings = readSettings(
    mockServices.rootConfig({ data: { periscope, kubernetes } }),
  );
  const { agents, audit, authorization, elevation, groupsFrom } = settings;
  const [listed, imported] = settings.clusters;
  return {
    agents,
    audit,
    authorization: {
      ...authorization,
      groupsFrom,
      groupTiers: Object.fromEntries(authorization.groupTiers),
      defaultTier: authorization.defaultTier ?? '',
    },
    shell: listed.shell,
    elevation: { ...elevation, lapseMinutes: elevation.lapseSeconds / 60 },
    'clusters[]': { ...listed.endpoint, ...listed.endpoint.credential },
    'fromKubernetesPlugin[]': imported.endpoint.credential,
    catalog: { 'credentials[]': settings.credentials[0].source },
  };
}

describe('the configuration reference', () => {
  const rows = documentedRows();
  const { keys, overrides } = readSchema();

  it('has each key of the schema once, and no other key', () => {
    expect(keys.size).toBeGreaterThan(50);
    expect(rows.map(row => row.name).sort()).toEqual([...keys.keys()].sort());
  });

  it("gives each key's type, and whether it is required", () => {
    const documented = rows.map(({ name, types, byDefault }) => [
      name,
      { types, isRequired: byDefault === 'Required' },
    ]);

    expect(Object.fromEntries(documented)).toEqual(Object.fromEntries(keys));
  });

  it.each([...overrides])(
    'is right that %s accepts the top-level keys except groupsFrom',
    (name, accepted) => {
      const section = name.split('.').at(-1);
      const topLevel = [...keys.keys()].filter(
        key => key.startsWith(`${section}.`) && !key.endsWith('.groupsFrom'),
      );

      expect(accepted.map(key => `${section}.${key}`).sort()).toEqual(
        topLevel.sort(),
      );
    },
  );

  it('gives the defaults that the backend uses', () => {
    const config = effectiveConfig();
    const optional = rows.filter(
      ({ name, byDefault }) =>
        byDefault !== 'Required' && !name.endsWith('.credentialSource'),
    );
    const documented = optional.map(({ name, byDefault }) => {
      // A default in words is either absent or derived from another value.
      const [, literal] = /^`([^`]+)`$/.exec(byDefault) ?? [];
      return [name, literal && load(literal)];
    });
    const actual = optional.map(({ name }) => [
      name,
      name.split('.').reduce<any>((value, key) => value?.[key], config),
    ]);

    expect(Object.fromEntries(documented)).toEqual(Object.fromEntries(actual));
  });
});
