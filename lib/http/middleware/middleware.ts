import type { MiddlewareObj } from '@middy/core';
import type { Call } from '../call.ts';
import type { Reply } from '../reply.ts';
import type { Route } from '../route.ts';

/** Middy's event is the `Call`, and its response the `Reply`. */
export type Middleware = MiddlewareObj<Call<Route>, Reply>;
