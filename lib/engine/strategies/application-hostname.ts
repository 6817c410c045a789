import { listOf } from '../../model/parameters.ts';
import { seenReader } from '../evaluation-state.ts';
import { listed } from './listed.ts';
import type { RuleCompiler } from './rule.ts';

/** An SDK reads its own host's name. Ours would say nothing about the caller, so the caller sends `hostname`. */
export const applicationHostname: RuleCompiler = (parameters) => {
  const names = new Set(listOf(parameters, 'hostNames').map((name) => name.toLowerCase()));
  return listed('hostname', seenReader('hostname'), names.size, (name) => names.has(name.toLowerCase()));
};
