import type { ApiMethod } from '../http/methods.ts';
import { plainErrors } from '../http/middleware/errors.ts';
import { parametersOf } from '../http/openapi.ts';
import type { Route } from '../http/route.ts';
import type { JsonObject } from '../model/schemas.ts';
import { SdkModels } from './sdk-models.ts';

/** Its target is the URI by which API Gateway invokes the Lambda. */
type Integrated = ApiMethod<string>;

/** API Gateway takes no `default` response, so the refusals are listed. */
const REFUSALS = [400, 401, 403, 404, 413, 503];

/**
 * The methods of the full API. They declare only what routing needs, since the Lambdas validate.
 * Unknown routes go to a Lambda too: to one with an `Authorization` header, API Gateway itself would answer 403.
 */
export function fullDefinition(methods: readonly Integrated[]): JsonObject {
  const fallback = methods[0]?.target ?? '';
  const unknownRoutes = {
    parameters: [{ name: 'proxy', in: 'path', required: true, schema: { type: 'string' } }],
    'x-amazon-apigateway-any-method': integrationOf(fallback),
  };
  const paths = pathsOf(methods, ({ route }) => ({ parameters: pathParametersOf(route) }));
  return { paths: { ...paths, '/{proxy+}': unknownRoutes } };
}

/**
 * The methods of the public API, typed for SDK generation. It has no security scheme: API Gateway would take one for
 * its own API keys, and refuse ours.
 */
export function publicDefinition(methods: readonly Integrated[]): JsonObject {
  const models = new SdkModels();
  // HEAD is for uptime monitors, and would only clutter a generated SDK.
  const forSdks = methods.filter(({ method }) => method !== 'HEAD');
  const paths = pathsOf(forSdks, ({ method, route }) =>
    method === 'OPTIONS' ? preflightOf(route) : sdkOperationOf(route, models),
  );
  return { paths, components: { schemas: models.schemas } };
}

function sdkOperationOf(route: Route, models: SdkModels): JsonObject {
  const { operation, summary, body, response, status = 200, errors = plainErrors } = route;
  if (!response || !errors.schema) throw new Error(`${operation} must answer JSON, for generated SDKs.`);
  const refusal = {
    description: 'A refusal',
    content: models.contentOf(errors.schema, 'output', `${operation} error`),
  };
  return {
    operationId: operation,
    summary,
    // Generated methods take every parameter as text.
    parameters: parametersOf(route).map((parameter) => ({ ...parameter, schema: { type: 'string' } })),
    ...(body && { requestBody: { content: models.contentOf(body, 'input', `${operation} body`) } }),
    responses: {
      [status]: { description: 'Success', content: models.contentOf(response, 'output', `${operation} response`) },
      ...Object.fromEntries(REFUSALS.map((code) => [code, refusal])),
    },
  };
}

function preflightOf(route: Route): JsonObject {
  return {
    operationId: `${route.operation}Preflight`,
    parameters: pathParametersOf(route),
    responses: { 204: { description: 'What a page may send' } },
  };
}

function pathParametersOf(route: Route): JsonObject[] {
  return parametersOf(route).filter((parameter) => parameter.in === 'path');
}

function pathsOf(methods: readonly Integrated[], describe: (method: Integrated) => JsonObject): JsonObject {
  const paths: Record<string, JsonObject> = {};
  for (const entry of methods) {
    const { method, route, target } = entry;
    const operation = { ...integrationOf(target), ...describe(entry) };
    paths[route.path] = { ...paths[route.path], [method.toLowerCase()]: operation };
  }
  return paths;
}

function integrationOf(uri: string): JsonObject {
  return {
    // OpenAPI wants a response. A proxy integration passes on whichever the Lambda gives.
    responses: { 200: { description: 'Success' } },
    'x-amazon-apigateway-integration': { type: 'aws_proxy', httpMethod: 'POST', uri },
  };
}
