import type { Route } from '../../lib/http/route.ts';
import { izanamiRoutes } from './izanami.ts';
import { reportRoutes } from './reports.ts';
import { unleashClientRoutes } from './unleash.ts';

export const featuresRoutes: readonly Route[] = [...reportRoutes, ...unleashClientRoutes, ...izanamiRoutes];
