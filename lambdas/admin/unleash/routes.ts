import type { Route } from '../../../lib/http/route.ts';
import { archiveRoutes } from './archive.ts';
import { eventRoutes } from './events.ts';
import { featureRoutes } from './features.ts';
import { segmentRoutes } from './segments.ts';
import { stateRoutes } from './state.ts';
import { tagTypeRoutes } from './tag-types.ts';
import { tagRoutes } from './tags.ts';

export const unleashAdminRoutes: readonly Route[] = [
  ...featureRoutes,
  ...archiveRoutes,
  ...tagRoutes,
  ...tagTypeRoutes,
  ...segmentRoutes,
  ...eventRoutes,
  ...stateRoutes,
];
