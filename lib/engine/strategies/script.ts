import type { ScriptSource } from '../../model/schemas.ts';
import type { Broken, Diagnostics } from '../diagnostics.ts';
import { badParameter } from './parameters.ts';
import type { Rule, RuleCompiler, Scope } from './rule.ts';

/** Scripts in these are stored, and never run. */
export const OTHER_LANGUAGES = { kotlin: 'Kotlin', scala: 'Scala' };

export const script: RuleCompiler = (parameters, diagnostics, scope) => {
  const { type = 'javascript', script: text } = parameters;
  if (type !== 'javascript' && type !== 'kotlin' && type !== 'scala') {
    return badParameter(parameters, 'type', 'javascript, kotlin or scala', diagnostics);
  }
  if (typeof text !== 'string') return badParameter(parameters, 'script', 'the text of a script', diagnostics);
  return scriptRule({ type, script: text }, 'type', diagnostics, scope);
};

/** `field` is the parameter to blame if the script's language cannot run. */
export function scriptRule(given: ScriptSource, field: string, diagnostics: Diagnostics, scope: Scope): Rule | Broken {
  if (given.type !== 'javascript') {
    const language = OTHER_LANGUAGES[given.type];
    return diagnostics.warning(
      'script_language',
      field,
      `a ${language} script cannot run here and counts as off; rewrite it in JavaScript`,
    );
  }
  const source = scope.scripts.get(given.script) ?? given;
  scope.scripts.set(source.script, source);
  return {
    reason: 'targeting',
    scripted: true,
    test(run) {
      if (run.everyone) {
        run.trace?.check('unknown', { kind: 'rule', message: 'a script decides for each user' });
        return 'unknown';
      }
      const outcome = run.scriptOutcome(source);
      if (!outcome) return 'waiting';
      const { on, problem, logs } = outcome;
      run.problem ??= problem;
      run.trace?.check(on, {
        kind: 'rule',
        message: problem ?? `the script called ${on ? 'enabled' : 'disabled'}()`,
        logs,
      });
      return on;
    },
  };
}
