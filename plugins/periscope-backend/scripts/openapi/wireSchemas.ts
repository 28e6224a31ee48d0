import { repoPath } from '@periscope/sandbox';
import { createGenerator } from 'ts-json-schema-generator';
import { JsonSchema, SCHEMAS } from './Operation';

/** Generated clients use the schemas' names, so a type that has been renamed keeps its released one. */
const RELEASED_NAMES = new Map([
  ['AccessDecision', 'Permission'],
  ['ActiveGrant', 'Loan'],
  ['PeriscopePermission', 'Power'],
]);

const schemaName = (type: string): string => RELEASED_NAMES.get(type) ?? type;

/** JSON Schemas of these types of the common package, and of those that they use, with their comments. */
export function wireSchemas(typeNames: string[]): Record<string, JsonSchema> {
  const { definitions = {} } = createGenerator({
    path: repoPath('plugins/periscope-common/src/index.ts'),
    tsconfig: repoPath('tsconfig.json'),
    skipTypeCheck: true,
  }).createSchema(typeNames);

  const schemas = Object.fromEntries(
    Object.entries(definitions).map(([type, schema]) => [
      schemaName(type),
      schema,
    ]),
  );

  return JSON.parse(JSON.stringify(schemas), (key, value) => {
    if (key === '$ref') {
      return SCHEMAS + schemaName(value.replace('#/definitions/', ''));
    }
    // Answers may gain fields, which must not break a client that validates them.
    return key === 'additionalProperties' && value === false
      ? undefined
      : value;
  });
}
