import { allRoutes } from '../../lambdas/routes.ts';
import { plainErrors } from '../../lib/http/middleware/errors.ts';
import { Resources } from '../../lib/local/resources.ts';

const resources = new Resources();
for (const route of allRoutes) resources.add(route.method, route.path, route);

/** Throws unless an answer is what its route declares, so that every test also tests the contracts. */
export function checkAgainstContract(method: string, path: string, { status, body, text }) {
  const route = resources.match(method, new URL(path, 'http://guidon').pathname)?.target;
  const fail = (problem: string) => {
    throw new Error(`${method} ${path.slice(0, 200)} answered ${status} ${text.slice(0, 500)}\n${problem}`);
  };
  if (status === 500 || status === 502) fail('No request may fail like this.');
  // The gateway words its own 413, whatever the route's dialect.
  if (!route || (status >= 300 && status < 400) || (status === 413 && body?.code === 'body_size_limit')) return;
  if (status < 300 && status !== (route.status ?? 200)) fail('The route declares another status.');

  const schema = status < 300 ? route.response : (route.errors ?? plainErrors).schema;
  const parsed = schema?.safeParse(body);
  if (parsed?.error) fail(`The route declares another shape: ${parsed.error.message.slice(0, 2000)}`);
  if (!schema && !route.produces && text !== '') fail('The route declares no body.');
}
