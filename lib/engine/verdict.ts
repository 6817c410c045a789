import type { JsonObject, Payload, ScriptSource } from '../model/schemas.ts';

/** Who is asking. An empty string in a named field counts as absent; in `properties` it is a value, as in Unleash. */
export interface Context {
  userId?: string;
  sessionId?: string;
  remoteAddress?: string;
  environment?: string;
  appName?: string;
  /** Read own keys only: callers choose them. Rules see numbers and booleans as text, in lists too; scripts see them as they are. */
  properties?: JsonObject;
}

/** Decides a flag for one request, ahead of `enabled`, its dependencies and its strategies. */
export interface Override {
  on: boolean;
  version?: number;
  source: 'alias' | 'header';
}

export type Reason =
  /** On, by a rule that passes for everybody. */
  | 'static'
  /** On, by a rule that looked at the context, the clock or a script. */
  | 'targeting'
  /** On, because the user's bucket is inside a partial rollout. */
  | 'split'
  /** On or off by an `Override`. */
  | 'override'
  | 'disabled'
  /** Off, because a dependency does not hold. */
  | 'dependency'
  /** Off, because no strategy passed. */
  | 'no_match'
  /** Off, and a strategy could not be evaluated: `problem` says why. */
  | 'problem';

/** Verdicts are shared between calls, so whatever is rendered from one can be cached by its identity. */
export interface Verdict {
  /** Tells a flag's verdicts apart, but for the text of `problem`. The same definition always gives the same ids. */
  readonly id: number;
  readonly name: string;
  readonly on: boolean;
  readonly reason: Reason;
  readonly variant?: { readonly name: string; readonly payload?: Payload };
  /** For a flag that is on and has a `requestToggle`. */
  readonly version?: number;
  /** May quote rules, so it is only for callers who may read them. */
  readonly problem?: string;
}

export interface ScriptOutcome {
  on: boolean;
  /** Why the script gave no answer of its own. */
  problem?: string;
  /** What it passed to `console.log`. */
  logs?: string[];
}

/** Runs a script for one request's context. It never rejects. */
export type ScriptRunner = (source: ScriptSource, context: JsonObject) => Promise<ScriptOutcome>;

/** Everything outside the set that a verdict depends on. */
export interface Question {
  context: Context;
  /** The server's clock, in milliseconds since 1970. */
  now: number;
  /** By flag name. */
  overrides?: ReadonlyMap<string, Override>;
  /**
   * How to treat a context with no `userId`. `chance` follows Unleash, which falls back on the session and then on a
   * random draw. `everyone` follows Feature Flipper: a flag is on only if it is on for every user.
   */
  anonymous?: 'chance' | 'everyone';
  /** What scripts receive. By default: the context's fields and properties side by side, with `userId` as `id` too. */
  scriptContext?: JsonObject;
  /** A number from 0 up to 1; `Math.random` by default. */
  random?: () => number;
}
