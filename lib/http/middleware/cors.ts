import type { Call } from '../call.ts';
import { HEADERS } from '../headers.ts';
import { Reply } from '../reply.ts';
import type { Route } from '../route.ts';
import type { Middleware } from './middleware.ts';

const EXPOSED = [
  'ETag',
  'Retry-After',
  HEADERS.revision,
  HEADERS.stale,
  HEADERS.stateAge,
  HEADERS.toggles,
  HEADERS.warning,
  HEADERS.warningCodes,
  HEADERS.reach,
].join(', ');
const HEADER_NAMES = /^[\w, .-]{1,4096}$/;

/** Runs first, so that refusals carry the headers too. */
export const cors: Middleware = {
  before({ event: call }) {
    const { allowedOrigins } = call.services;
    const origin = allowedOrigins.includes('*')
      ? '*'
      : allowedOrigins.find((origin) => origin === call.header('origin'));
    if (origin === undefined) return;
    call.replyHeaders['Access-Control-Allow-Origin'] = origin;
    call.replyHeaders['Access-Control-Expose-Headers'] = EXPOSED;
  },
};

/** Answers OPTIONS on any path. No cookie counts here, so whichever headers an SDK asks to send are allowed. */
export const preflight: Route = {
  method: 'GET',
  path: '*',
  operation: 'preflight',
  summary: 'Answer a CORS preflight',
  group: 'guidon',
  role: 'none',
  writes: false,
  aboutSet: false,
  async answer(call: Call) {
    const asked = call.header('access-control-request-headers') ?? '';
    const headers = {
      'Access-Control-Allow-Methods': 'GET, POST, PUT, PATCH, DELETE',
      'Access-Control-Allow-Headers': HEADER_NAMES.test(asked) ? asked : 'Authorization, Content-Type',
      'Access-Control-Max-Age': '7200',
    };
    return new Reply('', { status: 204, headers });
  },
};
