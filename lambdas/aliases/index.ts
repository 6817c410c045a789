import { createHandler } from '../../lib/http/handler.ts';
import { createServices } from '../../lib/http/services.ts';
import { aliasesRoutes } from './routes.ts';

export const handler = createHandler(aliasesRoutes, createServices(process.env));
