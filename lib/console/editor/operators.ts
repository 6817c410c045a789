import type { Choice } from '../ui/fields.tsx';

const COMPARISONS = Object.entries({ EQ: '=', GT: '>', GTE: '≥', LT: '<', LTE: '≤' });

export const OPERATOR_CHOICES: Choice<string>[] = [
  ['IN', 'is one of'],
  ['NOT_IN', 'is none of'],
  ['STR_STARTS_WITH', 'starts with'],
  ['STR_ENDS_WITH', 'ends with'],
  ['STR_CONTAINS', 'contains'],
  ['REGEX', 'matches the pattern'],
  ['IN_CIDR', 'is in the IP range'],
  ...COMPARISONS.map(([word, sign]): Choice<string> => [`NUM_${word}`, `is a number ${sign}`]),
  ...COMPARISONS.map(([word, sign]): Choice<string> => [`SEMVER_${word}`, `is a version ${sign}`]),
  ['DATE_AFTER', 'is after'],
  ['DATE_BEFORE', 'is before'],
];
