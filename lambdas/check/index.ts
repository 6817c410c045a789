import { createHandler } from '../../lib/http/handler.ts';
import { createServices } from '../../lib/http/services.ts';
import { checkRoutes } from './routes.ts';

export const handler = createHandler(checkRoutes, createServices(process.env));
