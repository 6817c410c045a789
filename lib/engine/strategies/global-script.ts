import { textOf } from '../../model/parameters.ts';
import { quoteValue } from '../diagnostics.ts';
import { badParameter } from './parameters.ts';
import type { RuleCompiler } from './rule.ts';
import { scriptRule } from './script.ts';

export const globalScript: RuleCompiler = (parameters, diagnostics, scope) => {
  const ref = textOf(parameters, 'ref');
  if (ref === '') return badParameter(parameters, 'ref', 'the id of a global script', diagnostics);
  const found = scope.content.scripts.get(ref);
  if (!found)
    return diagnostics.warning(
      'script_missing',
      'ref',
      `the global script ${quoteValue(ref)} does not exist, and counts as off; create it`,
    );
  return scriptRule(found.source, 'ref', diagnostics, scope);
};
