/** The part of API Gateway's REST proxy event that Guidon reads. An absent map is null. */
export interface GatewayEvent {
  httpMethod: string;
  /** The matched template, such as `/set/{set_id}/features`. */
  resource: string;
  path: string;
  /** Still percent-encoded. */
  pathParameters: Record<string, string> | null;
  /** The last value of each name. */
  queryStringParameters: Record<string, string> | null;
  multiValueQueryStringParameters: Record<string, string[]> | null;
  /** In the caller's own upper and lower case. */
  headers: Record<string, string> | null;
  multiValueHeaders: Record<string, string[]> | null;
  body: string | null;
  requestContext: {
    requestId: string;
    /** The host, as the caller named it. */
    domainName: string;
    /** The whole path, with the stage or the custom domain's base path. */
    path: string;
    identity: { sourceIp: string };
  };
}

/** Any further key makes API Gateway answer 502. */
export interface GatewayResult {
  statusCode: number;
  headers: Record<string, string>;
  body: string;
}

export type Handler = (event: GatewayEvent) => Promise<GatewayResult>;
