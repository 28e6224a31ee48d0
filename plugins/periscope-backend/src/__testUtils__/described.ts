import Ajv from 'ajv/dist/2020';
import description from '../features/openapi/openapi.json';
import { Reply } from './TestPortal';

/** Each operation of the description, with its `method` and `path`. */
export const OPERATIONS = Object.entries(description.paths).flatMap(
  ([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({
      ...operation,
      method: method.toUpperCase(),
      path,
    })),
);

type Operation = (typeof OPERATIONS)[number];

/** The description lets answers gain fields. Here a field that it lacks is a fault. */
function closed<T>(schema: T): T {
  return JSON.parse(JSON.stringify(schema), (_, value) =>
    value?.type === 'object' && value.properties
      ? { additionalProperties: false, ...value }
      : value,
  );
}

const options = { strict: false, validateFormats: false };
const ajv = new Ajv(options).addSchema(
  { components: closed(description.components) },
  'api',
);
const queryAjv = new Ajv({ ...options, coerceTypes: true });

/** Where a value departs from a schema of the description. */
export function faultsOf(schema: object, value: unknown): string[] {
  const withRefs = JSON.stringify(closed(schema)).replaceAll('"#/', '"api#/');
  return ajv.validate(JSON.parse(withRefs), value)
    ? []
    : ajv.errors.map(
        e => `${e.instancePath} ${e.message} ${JSON.stringify(e.params)}`,
      );
}

export function faultsOfQuery(operation: Operation, query: string): string[] {
  const parameters = queryParametersOf(operation);
  const schema = {
    type: 'object',
    properties: Object.fromEntries(parameters.map(p => [p.name, p.schema])),
    required: parameters.filter(p => p.required).map(p => p.name),
    additionalProperties: false,
  };
  const given = Object.fromEntries(new URLSearchParams(query));
  return queryAjv.validate(schema, given) ? [] : [queryAjv.errorsText()];
}

export function queryParametersOf({ parameters = [] }: Operation) {
  return parameters.filter(parameter => parameter.in === 'query');
}

export function faultsOfReply(operation: Operation, reply: Reply): string[] {
  const response =
    operation.responses[reply.status] ?? operation.responses.default;
  const { content } = response.$ref
    ? description.components.responses.Failure
    : response;
  if (!content) {
    return reply.text ? [`${reply.status} has a body`] : [];
  }
  const [type] = reply.headers['content-type'].split(';');
  const schema = (content[type] ?? content['*/*'])?.schema;
  if (!schema) {
    return [`${reply.status} with ${type} is not described`];
  }
  if (operation.method === 'HEAD') {
    return [];
  }
  if (type === 'application/x-ndjson') {
    // An empty answer fails to parse, as it should: it would show nothing.
    const lines = reply.text.trimEnd().split('\n');
    return lines.flatMap(line => faultsOf(schema, JSON.parse(line)));
  }
  return faultsOf(
    schema,
    type === 'application/json' ? reply.json : reply.text,
  );
}
