import type { SetContent } from '../model/content.ts';
import { textOf } from '../model/parameters.ts';
import type { Constraint, Dependency, Flag, JsonObject, Strategy, Variant } from '../model/schemas.ts';
import { compileConstraints, segmentCondition, unlessBroken } from './constraints.ts';
import { Broken, type Diagnostics, quoteValue } from './diagnostics.ts';
import { type Allowance, allowanceFor, isPattern } from './patterns/budget.ts';
import { cutOff, reportAllowance, tooCostly } from './patterns/cut-off.ts';
import { ramped } from './strategies/ramped.ts';
import type { Condition, Rule, Scope } from './strategies/rule.ts';
import { STRATEGIES } from './strategies/table.ts';
import { VariantPicker } from './variants.ts';
import { ON, type OnKind } from './verdict-table.ts';

export interface CompiledStrategy {
  definition: Strategy;
  index: number;
  /** Its constraints and segments. */
  conditions: readonly Condition[];
  rule: Rule;
  /** Why it cannot be evaluated. Its rule then passes nobody. */
  problem: string | undefined;
  kind: OnKind;
  /** Its own variants, else the flag's. */
  picker: VariantPicker | undefined;
}

export interface CompiledDependency {
  parent: string;
  wantsOn: boolean;
  /** The parent must have one of these variants. */
  variants: ReadonlySet<string> | undefined;
}

/** A flag's rules in the form that requests run. */
export interface Plan {
  dependencies: readonly CompiledDependency[];
  /** Why a dependency can never hold. */
  dependencyProblem: string | undefined;
  /** In the order in which they are tried, without the disabled ones. */
  strategies: readonly CompiledStrategy[];
  /** Why the first strategy that cannot be evaluated cannot. */
  problem: string | undefined;
  /** For a flag that is overridden on while none of its strategies passes. */
  picker: VariantPicker | undefined;
  scripted: boolean;
  /** Its first strategy passes everybody, with no variant to pick. */
  constant: boolean;
}

const NOBODY: Rule = { reason: 'targeting', test: () => false };

export function compileFlag(flag: Flag, diagnostics: Diagnostics, scope: Scope): Plan {
  let nextSlot = 1;
  const pickerOf = (variants: Variant[], groupId: string, stickiness = ''): VariantPicker | undefined => {
    if (!variants.some(({ weight }) => weight > 0)) return undefined;
    const picker = new VariantPicker(variants, groupId, variants[0]?.stickiness || stickiness, nextSlot);
    nextSlot += variants.length;
    return picker;
  };
  const flagPicker = pickerOf(flag.variants, flag.name);
  const allowance = allowanceFor(flag, scope.content);
  reportAllowance(allowance, 'strategies', diagnostics);

  const strategies = flag.strategies
    .map((definition, index): CompiledStrategy => {
      const { parameters, variants } = definition;
      const { conditions, rule, problem } = compileStrategy(
        definition,
        allowance,
        diagnostics.at(`strategies[${index}]`),
        scope,
      );
      const guarded = conditions.length > 0 || flag.dependencies.length > 0;
      const kind = ON[rule.reason === 'static' && guarded ? 'targeting' : rule.reason];
      // With no groupId, Unleash's Node SDK hashes the word "undefined".
      const groupId = parameters.groupId === undefined ? 'undefined' : textOf(parameters, 'groupId');
      const picker = pickerOf(variants, groupId, textOf(parameters, 'stickiness')) ?? flagPicker;
      return { definition, index, conditions, rule, problem, kind, picker };
    })
    .filter(({ definition }) => !definition.disabled);

  // Order matters only to variants. Where it does not, scripts go last, so that a cheap rule can spare them.
  const scripted = strategies.some(({ rule }) => rule.scripted);
  if (scripted && strategies.every(({ picker }) => picker === flagPicker)) {
    strategies.sort((a, b) => Number(a.rule.scripted === true) - Number(b.rule.scripted === true));
  }

  const dependencies = unlessBroken(
    flag.dependencies.map((each, index) =>
      compileDependency(flag, each, diagnostics.at(`dependencies[${index}]`), scope.content),
    ),
  );
  return {
    dependencies: dependencies instanceof Broken ? [] : dependencies,
    dependencyProblem: dependencies instanceof Broken ? dependencies.problem : undefined,
    strategies,
    problem: strategies.find(({ problem }) => problem)?.problem,
    picker: flagPicker ?? strategies.find(({ picker }) => picker)?.picker,
    scripted,
    constant: strategies[0]?.kind === ON.static && !strategies[0].picker,
  };
}

function compileStrategy(
  strategy: Strategy,
  allowance: Allowance,
  diagnostics: Diagnostics,
  scope: Scope,
): Pick<CompiledStrategy, 'conditions' | 'rule' | 'problem'> {
  const { name, parameters, constraints, segments, ramp } = strategy;
  const compile = (given: JsonObject): Rule | Broken =>
    STRATEGIES.get(name)?.(given, diagnostics.at('parameters'), scope) ??
    diagnostics.warning(
      'custom_strategy',
      'name',
      `the custom strategy ${quoteValue(name)} counts as off here; only an SDK that implements it can run it`,
    );
  const rule = compile(parameters);
  const conditions = unlessBroken([
    ...compileWithin(allowance, constraints, diagnostics),
    ...segments.map((id, index) => compileSegmentUse(id, `segments[${index}]`, diagnostics, scope.content)),
  ]);
  if (rule instanceof Broken) return { conditions: [], rule: NOBODY, problem: rule.problem };
  if (conditions instanceof Broken) return { conditions: [], rule: NOBODY, problem: conditions.problem };
  return { conditions, rule: ramp ? ramped(rule, strategy, ramp.steps, compile) : rule, problem: undefined };
}

function compileWithin(
  allowance: Allowance,
  constraints: Constraint[],
  diagnostics: Diagnostics,
): (Condition | Broken)[] {
  if (allowance === 'none' && constraints.some(isPattern)) return [tooCostly('constraints', diagnostics)];
  const conditions = compileConstraints(constraints, diagnostics);
  if (allowance === 'none') return conditions;
  return conditions.map((condition, index) =>
    condition instanceof Broken ? condition : cutOff(condition, constraints.slice(index, index + 1), allowance),
  );
}

function compileSegmentUse(
  id: number,
  field: string,
  diagnostics: Diagnostics,
  content: SetContent,
): Condition | Broken {
  const segment = content.segments.get(String(id));
  if (!segment)
    return diagnostics.error(field, `the segment ${id} does not exist; create it, or take it off the strategy`);
  const allowance = allowanceFor(segment, content);
  if (allowance === 'none') return tooCostly(field, diagnostics);
  const condition = segmentCondition(segment);
  if (condition instanceof Broken) return diagnostics.warning('unusable_segment', field, condition.problem);
  return cutOff(condition, segment.constraints ?? [], allowance);
}

/** As in Unleash, a parent may have no parent of its own. That also rules out every cycle. */
function compileDependency(
  flag: Flag,
  dependency: Dependency,
  diagnostics: Diagnostics,
  content: SetContent,
): CompiledDependency | Broken {
  const { feature, enabled, variants } = dependency;
  const parent = content.flags.get(feature);
  const named = `the parent ${quoteValue(feature)}`;
  if (feature === flag.name)
    return diagnostics.error('feature', 'a flag cannot depend on itself; remove that dependency');
  if (!parent) return diagnostics.error('feature', `${named} does not exist; create it, or remove the dependency`);
  if (parent.archived) return diagnostics.error('feature', `${named} is archived; revive it, or remove the dependency`);
  if (parent.dependencies.length > 0) {
    return diagnostics.warning(
      'nested_dependency',
      'feature',
      `${named} has a parent of its own, so this flag is off; depend on flags that have none`,
    );
  }
  const wantsOn = enabled !== false;
  return { parent: feature, wantsOn, variants: wantsOn && variants?.length ? new Set(variants) : undefined };
}
