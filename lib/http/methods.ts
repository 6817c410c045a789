import type { Method, Route } from './route.ts';

/** A method of a REST API. For a preflight, `route` is the first one at its path. */
export interface ApiMethod<Target> {
  method: Method | 'HEAD' | 'OPTIONS';
  route: Route;
  target: Target;
}

/** What uptime monitors and link checkers ask about: pages, and routes that take no key. */
export function answersHead({ method, role, produces }: Route): boolean {
  return method === 'GET' && (role === 'none' || produces?.startsWith('text/html') === true);
}

/** Every route, and a preflight for each resource, which goes to the first target that serves it. */
export function methodsOf<Target>(
  served: readonly { target: Target; routes: readonly Route[] }[],
): ApiMethod<Target>[] {
  const methods = served.flatMap(({ target, routes }) =>
    routes.map((route) => ({ method: route.method, route, target })),
  );
  const firstAtPath = new Map(methods.toReversed().map((first) => [first.route.path, first]));
  const heads = methods.filter(({ route }) => answersHead(route)).map((get) => ({ ...get, method: 'HEAD' as const }));
  return [
    ...methods,
    ...heads,
    ...[...firstAtPath.values()].map((first) => ({ ...first, method: 'OPTIONS' as const })),
  ];
}
