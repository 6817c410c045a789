import * as z from 'zod';
import { isJsonObject, type Json, type JsonObject } from '../model/schemas.ts';
import { HEADERS } from './headers.ts';
import { plainErrors } from './middleware/errors.ts';
import { Components } from './openapi-components.ts';
import type { Route } from './route.ts';

const DESCRIPTION = 'Feature flags in the dialects of Feature Flipper, Unleash, Izanami, Knora and OFREP.';
const TEXT = { type: 'string' };
const IF_NONE_MATCH: Parameter = { name: 'If-None-Match', in: 'header', required: false, schema: TEXT };

/** OpenAPI 3.0, which more generators read than 3.1. */
export function openApiDocument(routes: readonly Route[], serverUrl: string): JsonObject {
  const paths: Record<string, JsonObject> = {};
  const components = new Components();
  for (const route of routes) {
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operationOf(route, components) };
  }
  return {
    openapi: '3.0.3',
    info: { title: 'Guidon', version: '1', description: DESCRIPTION },
    servers: [{ url: serverUrl }],
    paths,
    components: {
      schemas: components.schemas,
      securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'x-api-key' } },
    },
  };
}

/** The schema of what a caller sends (`input`) or gets (`output`), with nothing left to a `$ref`. */
export function jsonSchemaOf(schema: z.ZodType, io: 'input' | 'output'): JsonObject {
  const converted = z.toJSONSchema(schema, {
    target: 'openapi-3.0',
    io,
    unrepresentable: 'any',
    cycles: 'throw',
    override({ zodSchema, jsonSchema }) {
      if (!(zodSchema instanceof z.ZodMap) || !(zodSchema.valueType instanceof z.ZodType)) return;
      Object.assign(jsonSchema, { type: 'object', additionalProperties: jsonSchemaOf(zodSchema.valueType, io) });
    },
  });
  return JSON.parse(JSON.stringify(converted));
}

interface Parameter extends JsonObject {
  name: string;
  in: 'path' | 'query' | 'header';
  required: boolean;
  schema: Json;
}

export function parametersOf(route: Route): Parameter[] {
  const inPath = [...route.path.matchAll(/\{(\w+)\}/g)].map(([, name = '']) => name);
  const { properties, required } = route.query ? jsonSchemaOf(route.query, 'input') : {};
  const namesItsSet = inPath.includes('set_id') || inPath.includes('alias_id');
  const headers = [...(route.aboutSet && !namesItsSet ? [HEADERS.set] : []), ...(route.headers ?? [])];
  return [
    ...inPath.map((name): Parameter => ({ name, in: 'path', required: true, schema: TEXT })),
    ...Object.entries(isJsonObject(properties) ? properties : {}).map(
      ([name, schema]): Parameter => ({
        name,
        in: 'query',
        required: Array.isArray(required) && required.includes(name),
        schema,
      }),
    ),
    ...headers.map((name): Parameter => ({ name, in: 'header', required: false, schema: TEXT })),
  ];
}

function operationOf(route: Route, components: Components): JsonObject {
  const { operation, summary, group, role, open, body, upload, response, produces, status = 200 } = route;
  const errors = (route.errors ?? plainErrors).schema;
  const isTagged = !route.writes && status === 200;
  const access =
    role === 'none' ? 'Needs no key.' : `Role: ${role}.${open ? ' Public sets and aliases need no key.' : ''}`;

  function contentOf(schema: z.ZodType | undefined, io: 'input' | 'output', mediaType?: string): JsonObject {
    if (mediaType) {
      return { content: { [mediaType]: { schema: mediaType === 'application/json' ? { type: 'object' } : TEXT } } };
    }
    if (!schema) return {};
    return { content: { 'application/json': { schema: components.refer(jsonSchemaOf(schema, io), io) } } };
  }

  // The answer comes first, so that it keeps the plain name where a request shares its title.
  const success = { description: 'Success', ...contentOf(response, 'output', produces) };
  return {
    operationId: operation,
    summary,
    description: access,
    tags: [group],
    security: role === 'none' ? [] : [{ key: [] }, ...(open ? [{}] : [])],
    parameters: [...parametersOf(route), ...(isTagged && route.lookup ? [IF_NONE_MATCH] : [])],
    ...(body && { requestBody: { required: !body.safeParse(undefined).success, ...contentOf(body, 'input', upload) } }),
    responses: {
      [status]: { ...success, ...(isTagged && { headers: { ETag: { schema: TEXT } } }) },
      ...(isTagged && { 304: { description: 'The same as the ETag in If-None-Match' } }),
      default: {
        description: 'A refusal, with its cause',
        ...contentOf(errors, 'output', errors ? undefined : produces),
      },
    },
  };
}
