import { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.BaseSchema;

/** By media type. For NDJSON, the schema is that of one line. */
export type Content = Record<string, JsonSchema>;

export interface Operation {
  id: string;
  summary: string;
  description?: string;
  /** The route's own schemas, so that what is described is what is enforced. */
  path?: z.ZodObject;
  query?: z.ZodType;
  body?: Content;
  isBodyOptional?: boolean;
  /** What parameters mean here, where `PARAMETER_NOTES` does not say. */
  notes?: Record<string, string>;
  /** 200, unless it is given. */
  status?: number;
  /** Absent for 204. */
  answer?: Content;
  /** Backstage's usual body, unless it is given. */
  failure?: Content;
}

/** By method and path, as in `GET /clusters/{cluster}/kinds`. */
export type Operations = Record<string, Operation>;

export const SCHEMAS = '#/components/schemas/';
export const NDJSON = 'application/x-ndjson';
export const TEXT: JsonSchema = { type: 'string' };

/** A type that the common package exports. */
export function wire(typeName: string): JsonSchema {
  return { $ref: SCHEMAS + typeName };
}

export function itemsOf(typeName: string): JsonSchema {
  return {
    type: 'object',
    properties: { items: { type: 'array', items: wire(typeName) } },
    required: ['items'],
  };
}

export function json(schema: JsonSchema): Content {
  return { 'application/json': schema };
}

/** The input that a zod schema accepts. Refinements are lost, so the route may reject more. */
export function inputOf(schema: z.ZodType): JsonSchema {
  const { $schema: _, ...input } = z.toJSONSchema(schema, { io: 'input' });
  return input;
}
