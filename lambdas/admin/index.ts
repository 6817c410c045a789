import { createHandler } from '../../lib/http/handler.ts';
import { createServices } from '../../lib/http/services.ts';
import { adminRoutes } from './routes.ts';

export const handler = createHandler(adminRoutes, createServices(process.env));
