import type { ScriptSource } from '../model/schemas.ts';
import { NO_VARIANT } from '../model/values.ts';
import type { CompiledDependency, CompiledStrategy, Plan } from './compile-flag.ts';
import type { CompiledFlag, CompiledSet } from './compiled-set.ts';
import { allHold } from './constraints.ts';
import { quoteValue } from './diagnostics.ts';
import { EvaluationState } from './evaluation-state.ts';
import { outcomeOf, Trace, type Truth } from './trace.ts';
import type { Override, Question, ScriptRunner, Verdict } from './verdict.ts';
import { OFF } from './verdict-table.ts';

/**
 * Decides flags for one question. It is synchronous: a flag that meets a script has no verdict yet, and is tried
 * again once the script has run.
 */
export class Evaluation {
  private readonly set: CompiledSet;
  private readonly flags: readonly CompiledFlag[];
  private readonly run: EvaluationState;
  private readonly overrides: Question['overrides'];
  /** By flag index, so that a flag has one verdict however often it is asked for. */
  private readonly decided: (Verdict | undefined)[];
  private readonly traces: Map<CompiledFlag, Trace> | undefined;

  /** Given `traces`, it fills them with the steps to each verdict. */
  constructor(set: CompiledSet, flags: readonly CompiledFlag[], question: Question, traces?: Map<CompiledFlag, Trace>) {
    this.set = set;
    this.run = new EvaluationState(question);
    this.overrides = question.overrides?.size ? question.overrides : undefined;
    this.decided = new Array(flags.length);
    this.flags = flags;
    this.traces = traces;
  }

  verdicts(runScript: ScriptRunner): Verdict[] | Promise<Verdict[]> {
    const { flags } = this;
    const mayFold = !this.traces;
    const verdicts: Verdict[] = new Array(flags.length);
    let count = 0;
    let waiting: [CompiledFlag, ScriptSource[]][] | undefined;
    for (const flag of flags) {
      const verdict = (mayFold && !this.overrides?.has(flag.name) && flag.constant) || this.verdictOf(flag);
      if (verdict) {
        verdicts[count++] = verdict;
      } else {
        waiting ??= [];
        waiting.push([flag, this.run.takeWantedScripts()]);
      }
    }
    if (!waiting) return verdicts;
    const deciding = waiting.map(([flag, wanted]) => this.decideWithScripts(flag, wanted, runScript));
    return Promise.all(deciding).then(() => this.verdicts(runScript));
  }

  /** Each flag waits for its own scripts only, so a slow one does not hold up another flag's next. */
  private async decideWithScripts(flag: CompiledFlag, first: ScriptSource[], runScript: ScriptRunner): Promise<void> {
    await this.run.runScripts(first, runScript);
    while (!this.verdictOf(flag)) await this.run.runScripts(this.run.takeWantedScripts(), runScript);
  }

  private verdictOf(flag: CompiledFlag): Verdict | undefined {
    const verdict =
      this.decided[flag.index] ?? (this.traces ? this.decideTraced(flag, this.traces) : this.decide(flag));
    this.decided[flag.index] = verdict;
    return verdict;
  }

  private decideTraced(flag: CompiledFlag, traces: Map<CompiledFlag, Trace>): Verdict | undefined {
    const childTrace = this.run.trace;
    this.run.trace = new Trace();
    traces.set(flag, this.run.trace);
    const verdict = this.decide(flag);
    this.run.trace = childTrace;
    return verdict;
  }

  private decide(flag: CompiledFlag): Verdict | undefined {
    const override = this.overrides?.get(flag.name);
    if (override) return this.overridden(flag, override);

    const { enabled, verdicts } = flag;
    const { trace } = this.run;
    trace?.step({
      kind: 'enabled',
      outcome: outcomeOf(enabled),
      message: `the flag is ${enabled ? 'enabled' : 'disabled'}`,
    });
    if (!enabled) {
      flag.constant = verdicts.off(OFF.disabled);
      return flag.constant;
    }

    const { plan } = flag;
    if (plan.dependencyProblem !== undefined) {
      trace?.step({ kind: 'dependency', outcome: 'problem', message: plan.dependencyProblem });
      return verdicts.off(OFF.dependency, plan.dependencyProblem);
    }
    const allowed = plan.dependencies.length === 0 || this.dependenciesHold(plan);
    if (allowed === 'waiting') return undefined;
    if (allowed === false) return verdicts.off(OFF.dependency);

    const verdict = this.byStrategies(flag, plan);
    if (plan.constant) flag.constant = verdict;
    return allowed === 'unknown' && verdict?.on ? verdicts.off(OFF.depends) : verdict;
  }

  private byStrategies({ name, verdicts }: CompiledFlag, plan: Plan): Verdict | undefined {
    const { run } = this;
    run.beginStrategies(name, plan.scripted);
    let unsure: CompiledStrategy | undefined;
    for (const strategy of plan.strategies) {
      const truth = this.passes(strategy);
      if (truth === false) continue;
      if (truth === 'waiting') return undefined;
      if (truth === 'unknown') {
        if (!unsure || strategy.picker !== plan.picker) unsure = strategy;
        continue;
      }
      // Users whom an earlier strategy takes may get other variants.
      const sameForAll = !unsure || (unsure.picker === plan.picker && strategy.picker === plan.picker);
      return verdicts.on(strategy.kind, sameForAll ? strategy.picker?.pick(run) : undefined);
    }
    if (unsure) return verdicts.off(OFF.depends);
    const problem = plan.problem ?? run.problem;
    return problem === undefined ? verdicts.off(OFF.no_match) : verdicts.off(OFF.problem, problem);
  }

  private passes(strategy: CompiledStrategy): Truth {
    const { run } = this;
    const admitted = strategy.conditions.length === 0 || allHold(strategy.conditions, run);
    const ruled = admitted !== false && strategy.rule.test(run);
    const truth = ruled === true ? admitted : ruled;
    if (run.trace) traceStrategy(run.trace, strategy, truth);
    return truth;
  }

  /** The variant is the one that the user would get anyway, where that can be told without a script. */
  private overridden(flag: CompiledFlag, { on, version, source }: Override): Verdict {
    const { run } = this;
    const cause = source === 'alias' ? 'the alias pins it' : 'the request header turns it';
    run.trace?.step({ kind: 'override', outcome: outcomeOf(on), message: `${cause} ${on ? 'on' : 'off'}` });
    if (!on) return flag.verdicts.off(OFF.override);
    const { picker, strategies } = flag.plan;
    run.beginStrategies(flag.name, false);
    const passing = picker && strategies.find((strategy) => !strategy.rule.scripted && this.passes(strategy) === true);
    return flag.verdicts.overriddenOn((passing?.picker ?? picker)?.pick(run), version);
  }

  private dependenciesHold({ dependencies }: Plan): Truth {
    let all: Truth = true;
    // Parents without scripts go first: if one of them fails, no script needs to run.
    for (const scripted of [false, true]) {
      for (const dependency of dependencies) {
        const parent = this.set.get(dependency.parent);
        if (!parent) return false;
        if (parent.plan.scripted !== scripted) continue;
        const truth = this.holds(dependency, parent);
        if (truth === false || truth === 'waiting') return truth;
        if (truth === 'unknown') all = truth;
      }
    }
    return all;
  }

  private holds(dependency: CompiledDependency, parent: CompiledFlag): Truth {
    const verdict = this.verdictOf(parent);
    if (!verdict) return 'waiting';
    const { wantsOn, variants } = dependency;
    let truth: Truth = verdict.id === OFF.depends ? 'unknown' : verdict.on === wantsOn;
    if (truth === true && variants) {
      truth =
        this.run.everyone && !verdict.variant
          ? everyoneHasVariant(parent.plan, variants)
          : variants.has(verdict.variant?.name ?? NO_VARIANT);
    }
    if (this.run.trace) traceDependency(this.run.trace, dependency, verdict, truth);
    return truth;
  }
}

function everyoneHasVariant(plan: Plan, wanted: ReadonlySet<string>): Truth {
  const pickers = [plan.picker, ...plan.strategies.map(({ picker }) => picker)];
  const names = pickers.flatMap((picker) => picker?.possible().map(({ variant }) => variant.name) ?? NO_VARIANT);
  if (names.every((name) => wanted.has(name))) return true;
  return names.some((name) => wanted.has(name)) && 'unknown';
}

function traceStrategy(
  trace: Trace,
  { definition: { name, title }, index, problem }: CompiledStrategy,
  truth: Truth,
): void {
  const result = truth === true ? 'passes' : truth === false ? 'does not pass' : 'depends on the user';
  const message = problem ?? `the strategy ${quoteValue(title || name)} ${result}`;
  trace.step({ kind: 'strategy', outcome: problem ? 'problem' : outcomeOf(truth), name, index, message });
}

function traceDependency(trace: Trace, dependency: CompiledDependency, verdict: Verdict, truth: Truth): void {
  const { parent, wantsOn, variants } = dependency;
  const wanted = variants ? `on with ${[...variants].map(quoteValue).join(' or ')}` : wantsOn ? 'on' : 'off';
  const state = verdict.on ? `on${verdict.variant ? ` with ${quoteValue(verdict.variant.name)}` : ''}` : 'off';
  const seen = truth === 'unknown' ? 'not the same for every user' : state;
  const message = `the parent ${quoteValue(parent)} must be ${wanted}, and is ${seen}`;
  trace.step({ kind: 'dependency', outcome: outcomeOf(truth), name: parent, message });
}
