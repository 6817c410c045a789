import type { Route } from '../lib/http/route.ts';
import { adminRoutes } from './admin/routes.ts';
import { aliasesRoutes } from './aliases/routes.ts';
import { checkRoutes } from './check/routes.ts';
import { featuresRoutes } from './features/routes.ts';
import { setsRoutes } from './sets/routes.ts';
import { health, openApi } from './sets/service.ts';

/** Every route, under the Lambda that serves it. */
export const routesByLambda = {
  sets: [...setsRoutes, health, openApi((): readonly Route[] => allRoutes)],
  aliases: aliasesRoutes,
  features: featuresRoutes,
  check: checkRoutes,
  admin: adminRoutes,
} satisfies Record<string, readonly Route[]>;

export type LambdaName = keyof typeof routesByLambda;

export const allRoutes: readonly Route[] = Object.values(routesByLambda).flat();
