import { repoPath } from '@periscope/sandbox';
import { createGenerator } from 'ts-json-schema-generator';
import { JsonSchema, SCHEMAS } from './Operation';

/** JSON Schemas of these types of the common package, and of those that they use, with their comments. */
export function wireSchemas(typeNames: string[]): Record<string, JsonSchema> {
  const { definitions } = createGenerator({
    path: repoPath('plugins/periscope-common/src/index.ts'),
    tsconfig: repoPath('tsconfig.json'),
    skipTypeCheck: true,
  }).createSchema(typeNames);

  return JSON.parse(JSON.stringify(definitions), (key, value) => {
    if (key === '$ref') {
      return value.replace('#/definitions/', SCHEMAS);
    }
    // Answers may gain fields, which must not break a client that validates them.
    return key === 'additionalProperties' && value === false
      ? undefined
      : value;
  });
}
