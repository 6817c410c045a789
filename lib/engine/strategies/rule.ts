import type { SetContent } from '../../model/content.ts';
import type { JsonObject, ScriptSource } from '../../model/schemas.ts';
import type { Broken, Diagnostics } from '../diagnostics.ts';
import type { EvaluationState } from '../evaluation-state.ts';
import type { Truth } from '../trace.ts';

/** A constraint or a segment. */
export type Condition = (run: EvaluationState) => Truth;

/** What a strategy asks beyond its constraints and segments. */
export interface Rule {
  test(run: EvaluationState): Truth;
  /** The reason of a verdict that this rule turned on. */
  reason: 'static' | 'targeting' | 'split';
  /** The percentage of users that pass. Rollouts of one `hash` nest; without a `hash` it is a draw of its own. */
  rollout?: { share: number; hash?: string };
  /** For a ramp: the plain rollout that it is at a moment. */
  at?(now: number): Rule;
  /** When its answer changes by the clock. */
  instants?: readonly number[];
  /** For a rule that changes every day. Equal texts mean the same hours. */
  daily?: string;
  /** It may answer `waiting`. */
  scripted?: boolean;
}

/** The set around the flag that is being compiled. */
export interface Scope {
  content: SetContent;
  timeZone: string;
  /** One object for each script text, by which a call knows that it has run that script already. */
  scripts: Map<string, ScriptSource>;
}

/** Turns a strategy's parameters into its rule. */
export type RuleCompiler = (parameters: JsonObject, diagnostics: Diagnostics, scope: Scope) => Rule | Broken;
