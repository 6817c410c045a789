import type { Route } from '../../lib/http/route.ts';
import { flipperRoutes } from './flipper.ts';
import { frontendRoutes } from './frontend.ts';
import { izanamiCheckRoutes } from './izanami.ts';
import { ofrepRoutes } from './ofrep.ts';

export const checkRoutes: readonly Route[] = [
  ...flipperRoutes,
  ...frontendRoutes,
  ...ofrepRoutes,
  ...izanamiCheckRoutes,
];
