import { constraintSchema, flagSchema, strategySchema } from '../../model/schemas.ts';
import { quote } from '../../refusal.ts';
import { PARAMETERS, parsePercentage } from './parameters.ts';
import { childOf, type Mapping, type Scalar, type Tree } from './tree.ts';

/** What a mapping of this schema may say, but its writer is unlikely to mean. */
export function slipsIn(mapping: Mapping, schema: unknown): string[] {
  if (schema === flagSchema) return noStrategies(mapping);
  if (schema === strategySchema) return [...fractions(mapping), ...joinedIds(mapping)];
  return schema === constraintSchema ? joinedValues(mapping) : [];
}

function noStrategies(flag: Mapping): string[] {
  const strategies = childOf(flag, 'strategies');
  if (strategies?.kind !== 'list' || strategies.items.length > 0) return [];
  return [
    `Line ${strategies.line}: with no strategies, an enabled flag is on for everybody. For nobody, switch it off.`,
  ];
}

function fractions(strategy: Mapping): string[] {
  const kinds = [...(PARAMETERS.get(textOf(strategy, 'name')) ?? [])];
  return kinds
    .flatMap(([name, kind]) => (kind === 'text' ? [] : scalarsOf(childOf(childOf(strategy, 'parameters'), name))))
    .flatMap(({ line, text }) => {
      const share = parsePercentage(text) ?? 0;
      if (share <= 0 || share >= 1 || text.includes('%')) return [];
      const meant = Number((share * 100).toPrecision(12));
      return `Line ${line}: ${share} is under 1% of users. Percentages run from 0 to 100: for ${meant}%, write ${meant}.`;
    });
}

function joinedIds(strategy: Mapping): string[] {
  if (textOf(strategy, 'name') !== 'userWithId') return [];
  return scalarsOf(childOf(childOf(strategy, 'parameters'), 'userIds')).flatMap(({ line, text }) => {
    const id = text.split(',').find((each) => /\s/.test(each.trim()));
    return id === undefined ? [] : `Line ${line}: ${quote(id.trim())} is one user id. Put commas between several.`;
  });
}

function joinedValues(constraint: Mapping): string[] {
  if (!['IN', 'NOT_IN'].includes(textOf(constraint, 'operator'))) return [];
  const joined = scalarsOf(childOf(constraint, 'values')).find(({ text }) => text.includes(','));
  if (!joined) return [];
  return [`Line ${joined.line}: ${quote(joined.text)} is one value, comma and all. Make each an item of the list.`];
}

function textOf(mapping: Mapping, field: string): string {
  const value = childOf(mapping, field);
  return value?.kind === 'scalar' ? value.text : '';
}

function scalarsOf(tree: Tree | undefined): Scalar[] {
  return (tree?.kind === 'list' ? tree.items : [tree]).filter((item) => item?.kind === 'scalar');
}
