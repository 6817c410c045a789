import type { Route } from '../../lib/http/route.ts';
import { flipperRoutes } from './flipper.ts';

export const checkRoutes: readonly Route[] = [...flipperRoutes];
