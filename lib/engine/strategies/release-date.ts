import { Broken } from '../diagnostics.ts';
import { instantOf } from './parameters.ts';
import type { RuleCompiler } from './rule.ts';
import { timed } from './timed.ts';

export const releaseDate: RuleCompiler = (parameters, diagnostics) => {
  const at = instantOf(parameters, 'at', diagnostics);
  return at instanceof Broken
    ? at
    : timed(`the time is ${parameters.at} or later`, (now) => now >= at, { instants: [at] });
};
