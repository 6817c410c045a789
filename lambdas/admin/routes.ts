import type { Route } from '../../lib/http/route.ts';
import { catalogRoutes } from './catalog.ts';
import { consoleRoutes } from './console.ts';
import { keyRoutes } from './keys.ts';
import { releaseRoutes } from './release/routes.ts';
import { storeCheckRoutes } from './store-check.ts';
import { unleashAdminRoutes } from './unleash/routes.ts';
import { usageRoutes } from './usage.ts';

export const adminRoutes: readonly Route[] = [
  ...keyRoutes,
  ...catalogRoutes,
  ...storeCheckRoutes,
  ...consoleRoutes,
  ...releaseRoutes,
  ...usageRoutes,
  ...unleashAdminRoutes,
];
