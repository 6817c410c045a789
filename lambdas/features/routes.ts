import type { Route } from '../../lib/http/route.ts';
import { reportRoutes } from './reports.ts';

export const featuresRoutes: readonly Route[] = [...reportRoutes];
