import type { Rule, RuleCompiler } from './rule.ts';

const EVERYBODY: Rule = { reason: 'static', test: () => true };

/** Other parameters are free: Izanami lets a feature with no strategy carry any. */
export const everybody: RuleCompiler = (parameters, diagnostics) => {
  for (const name of ['percentage', 'rollout']) {
    if (parameters[name] === undefined) continue;
    diagnostics.warning(
      'ignored_setting',
      name,
      `default ignores "${name}" and passes everybody; for a share, use canary or flexibleRollout`,
    );
  }
  return EVERYBODY;
};
