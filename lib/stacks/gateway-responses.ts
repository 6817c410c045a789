import { GATEWAY_ERRORS, type GatewayError } from '../http/gateway-errors.ts';
import type { JsonObject } from '../model/schemas.ts';

/** They say nothing of any set, so every origin may read them; a page would otherwise see only a CORS failure. */
const CORS = { 'gatewayresponse.header.Access-Control-Allow-Origin': "'*'" };
const RETRY = {
  'gatewayresponse.header.Retry-After': "'1'",
  'gatewayresponse.header.Access-Control-Expose-Headers': "'Retry-After'",
};

function inOurWords({ status, code, message }: GatewayError): JsonObject {
  return { statusCode: String(status), ...responseOf(JSON.stringify({ code, message })) };
}

/** Keeps the gateway's status and message. `messageString` comes quoted and escaped. */
function inItsWords(code: string, headers: JsonObject = {}): JsonObject {
  return responseOf(`{"code":"${code}","message":$context.error.messageString}`, headers);
}

function responseOf(body: string, headers: JsonObject = {}): JsonObject {
  return { responseParameters: { ...CORS, ...headers }, responseTemplates: { 'application/json': body } };
}

/** What API Gateway answers by itself, in the shape of our own refusals. */
export const GATEWAY_RESPONSES: JsonObject = {
  // Its name for an unknown path or method.
  MISSING_AUTHENTICATION_TOKEN: inOurWords(GATEWAY_ERRORS.notFound),
  RESOURCE_NOT_FOUND: inOurWords(GATEWAY_ERRORS.notFound),
  REQUEST_TOO_LARGE: inOurWords(GATEWAY_ERRORS.tooLarge),
  THROTTLED: inItsWords('throttled', RETRY),
  DEFAULT_4XX: inItsWords('gateway_refusal'),
  DEFAULT_5XX: inItsWords(GATEWAY_ERRORS.badResult.code),
};
