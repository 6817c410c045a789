export interface GatewayError {
  status: number;
  code: string;
  message: string;
}

/** What the gateway answers by itself, on AWS and locally alike. */
export const GATEWAY_ERRORS = {
  notFound: { status: 404, code: 'route_not_found', message: 'There is no such route. See /openapi.json.' },
  tooLarge: {
    status: 413,
    code: 'body_size_limit',
    message: 'The body is past the limit of 4 MB, or of 6 MB once escaped.',
  },
  badResult: { status: 502, code: 'bad_gateway', message: 'The Lambda gave no usable answer.' },
} as const satisfies Record<string, GatewayError>;
