import { createHandler } from '../../lib/http/handler.ts';
import { createServices } from '../../lib/http/services.ts';
import { featuresRoutes } from './routes.ts';

export const handler = createHandler(featuresRoutes, createServices(process.env));
