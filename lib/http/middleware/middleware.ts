import type { MiddlewareObj } from '@middy/core';
import type { Call } from '../call.ts';
import type { Reply } from '../reply.ts';

/** Middy's event is the `Call`, and its response the `Reply`. */
export type Middleware = MiddlewareObj<Call, Reply>;
