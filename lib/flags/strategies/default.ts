import type { Rule, RuleCompiler } from './rule.ts';

const EVERYBODY: Rule = { reason: 'static', test: () => true };

export const everybody: RuleCompiler = () => EVERYBODY;
