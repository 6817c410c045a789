import type { Route } from '../../../lib/http/route.ts';
import { applyRoute } from './apply.ts';
import { explainRoute } from './explain.ts';
import { historyRoutes } from './history.ts';
import { promotionRoutes } from './promotion.ts';
import { rampRoutes } from './ramps.ts';

export const releaseRoutes: readonly Route[] = [
  ...historyRoutes,
  ...promotionRoutes,
  ...rampRoutes,
  explainRoute,
  applyRoute,
];
