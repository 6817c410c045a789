import { Broken } from '../diagnostics.ts';
import { instantOf } from './parameters.ts';
import type { RuleCompiler } from './rule.ts';
import { timed } from './timed.ts';

export const dateRange: RuleCompiler = (parameters, diagnostics) => {
  const from = instantOf(parameters, 'from', diagnostics);
  const to = instantOf(parameters, 'to', diagnostics);
  if (from instanceof Broken) return from;
  if (to instanceof Broken) return to;
  if (to < from)
    return diagnostics.error('to', `the range ends (${parameters.to}) before it starts; put "to" after "from"`);
  return timed(`the time is from ${parameters.from} to ${parameters.to}`, (now) => now >= from && now <= to, {
    instants: [from, to + 1],
  });
};
