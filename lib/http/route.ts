import type * as z from 'zod';
import type { Need, Target } from '../access/admission.ts';
import { LIMITS } from '../model/limits.ts';
import type { Refusal } from '../refusal.ts';
import type { Call } from './call.ts';
import { checkBodySize, checkContextBody, parseBody, parseQuery } from './input.ts';
import { OpenSet } from './open-set.ts';
import { Reply } from './reply.ts';
import type { RouteAccess, RouteFacts } from './route-facts.ts';

export type Group = 'flipper' | 'unleash' | 'izanami' | 'ofrep' | 'guidon';

/** All that is declared of a route. The gateway's methods and models, validation and OpenAPI derive from it. */
export interface Contract<Query = z.ZodType, Body = z.ZodType, Response = z.ZodType> extends RouteAccess {
  /** Names the method in generated clients. */
  operation: string;
  summary: string;
  group: Group;
  /** It is part of the public API too, from which SDKs are generated. */
  sdk?: boolean;
  /** Parses the last value of each query parameter. Empty ones are absent. */
  query?: Query;
  /** The request headers that it reads, beside the key and the set. */
  headers?: readonly string[];
  /** Parses the JSON body, which is `undefined` if empty. */
  body?: Body;
  /** The body is little more than a context, so a long one is refused unread. */
  takesContext?: boolean;
  /** The body is a file of this media type, and reaches `body` as text. */
  upload?: string;
  /** Of a success; 200 by default. */
  status?: number;
  /** The JSON of a success. */
  response?: Response;
  /** The media type of a success that is not JSON. */
  produces?: string;
  errors?: ErrorShape;
}

/** How a dialect words a refusal. */
export interface ErrorShape {
  /** Absent if it is not JSON. */
  schema?: z.ZodType;
  render(refusal: Refusal, call: Call): Reply;
}

export interface Route extends Contract, RouteFacts {
  answer(call: Call): Promise<Reply>;
}

interface Input<Query extends z.ZodType, Body extends z.ZodType> {
  call: Call;
  query: z.output<Query>;
  body: z.output<Body>;
}

/** The declared response, or a body rendered by hand. A route that declares none answers with an empty body. */
type Answer<Response extends z.ZodType> = z.output<Response> | Reply;
type Handle<In, Response extends z.ZodType> = (input: In) => Answer<Response> | Promise<Answer<Response>>;

const EMPTY = new Reply('');

/** A route that is not about one set. */
export function route<
  Query extends z.ZodType = z.ZodVoid,
  Body extends z.ZodType = z.ZodVoid,
  Response extends z.ZodType = z.ZodVoid,
>(contract: Contract<Query, Body, Response>, handle: Handle<Input<Query, Body>, NoInfer<Response>>): Route {
  return declare(contract, false, async (call) => replyOf(await handle(inputOf(contract, call))));
}

/** A route about one set. Access is settled and the set is read before `handle` runs. */
export function setRoute<
  Query extends z.ZodType = z.ZodVoid,
  Body extends z.ZodType = z.ZodVoid,
  Response extends z.ZodType = z.ZodVoid,
>(
  contract: Contract<Query, Body, Response>,
  handle: Handle<Input<Query, Body> & { set: OpenSet }, NoInfer<Response>>,
): Route {
  return declare(contract, true, async (call) => {
    const { query, body } = inputOf(contract, call);
    return replyOf(await handle({ call, query, body, set: await OpenSet.open(call) }));
  });
}

/** What a call to a route must be allowed to do. */
export function needOf(call: Call): Need | undefined {
  const { role, open = false, writes, aboutSet } = call.route;
  return role === 'none' ? undefined : { role, open, writes, target: aboutSet ? targetOf(call) : undefined };
}

function targetOf(call: Call): Target {
  const { path, accepts = 'either' } = call.route;
  if (path.includes('{set_id}')) return { name: call.param('set_id'), accepts };
  if (path.includes('{alias_id}')) return { name: call.param('alias_id'), accepts: 'alias' };
  return { name: call.header('x-feature-set'), accepts };
}

function declare(contract: Contract, aboutSet: boolean, answer: Route['answer']): Route {
  const writes = contract.method !== 'GET' && (contract.role === 'write' || contract.role === 'admin');
  return { ...contract, writes, aboutSet, answer };
}

function inputOf<Query extends z.ZodType, Body extends z.ZodType>(
  { query, body, upload, takesContext, role }: Contract<Query, Body>,
  call: Call,
): Input<Query, Body> {
  if (takesContext) checkContextBody(call.event);
  else if (role === 'evaluate') checkBodySize(call.event, LIMITS.appBodyBytes);
  // Where a contract leaves a schema out, its type parameter is ZodVoid, whose output is undefined.
  return {
    call,
    query: query && parseQuery(call.event, query),
    body: body && parseBody(call.event, body, upload !== undefined),
  } as Input<Query, Body>;
}

function replyOf(answer: unknown): Reply {
  if (answer instanceof Reply) return answer;
  return answer === undefined ? EMPTY : Reply.json(answer);
}
