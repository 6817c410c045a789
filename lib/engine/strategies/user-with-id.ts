import { listOf } from '../../model/parameters.ts';
import { listed } from './listed.ts';
import type { RuleCompiler } from './rule.ts';

export function userWithId(parameter: string): RuleCompiler {
  return (parameters) => {
    const ids = new Set(listOf(parameters, parameter));
    return listed(
      'userId',
      (run) => run.userId,
      ids.size,
      (id) => ids.has(id),
    );
  };
}
