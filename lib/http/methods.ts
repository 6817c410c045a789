import type { Route } from './route.ts';
import type { Method } from './route-facts.ts';

/** A method of a REST API. For a preflight, `route` is the first one at its path. */
export interface ApiMethod<Target> {
  method: Method | 'HEAD' | 'OPTIONS';
  route: Route;
  target: Target;
}

/** Every route, HEAD beside each GET, and a preflight for each resource, which goes to the first target there. */
export function methodsOf<Target>(
  served: readonly { target: Target; routes: readonly Route[] }[],
): ApiMethod<Target>[] {
  const methods = served.flatMap(({ target, routes }) =>
    routes.map((route) => ({ method: route.method, route, target })),
  );
  const firstAtPath = new Map(methods.toReversed().map((first) => [first.route.path, first]));
  const heads = methods
    .filter(({ route }) => route.method === 'GET')
    .map((get) => ({ ...get, method: 'HEAD' as const }));
  return [
    ...methods,
    ...heads,
    ...[...firstAtPath.values()].map((first) => ({ ...first, method: 'OPTIONS' as const })),
  ];
}
