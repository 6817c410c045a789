import type { Target } from '../access/admission.ts';
import type { Role } from '../store/catalog.ts';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** Where a route is and who may call it: the part of its contract that a request carries around. */
export interface RouteAccess {
  method: Method;
  /** In API Gateway's form: `/set/{set_id}/features`. */
  path: string;
  /** The lowest role that may call it. With `none`, no key is looked at. */
  role: Role | 'none';
  /** No key is needed for a public set or an alias. */
  open?: boolean;
  /** Apps call it all the time, so it answers from the cache while that is fresh. Others always read the table. */
  lookup?: boolean;
  /** `set` keeps an alias from standing in for `{set_id}`. */
  accepts?: Target['accepts'];
}

export interface RouteFacts extends RouteAccess {
  readonly writes: boolean;
  /** It is about one set, named in its path or by `X-Feature-Set`. */
  readonly aboutSet: boolean;
}
