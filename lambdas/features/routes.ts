import type { Route } from '../../lib/http/route.ts';

export const featuresRoutes: readonly Route[] = [];
