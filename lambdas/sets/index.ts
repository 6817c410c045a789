import { createHandler } from '../../lib/http/handler.ts';
import { createServices } from '../../lib/http/services.ts';
import { routesByLambda } from '../routes.ts';

export const handler = createHandler(routesByLambda.sets, createServices(process.env));
