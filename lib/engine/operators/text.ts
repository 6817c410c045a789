import { listOperator, type Operator } from './operator.ts';

export function membership(wanted: boolean): Operator {
  return listOperator((values, { operator, caseInsensitive }, diagnostics) => {
    if (caseInsensitive) {
      diagnostics.warning(
        'ignored_setting',
        'caseInsensitive',
        `${operator} always minds case, as in Unleash; list each spelling, or use REGEX`,
      );
    }
    if (values.length === 0) return { always: !wanted };
    const members = new Set(values);
    return { matches: (seen) => members.has(seen), negated: !wanted };
  });
}

export function substring(holds: (text: string, part: string) => boolean, stepsPerPart = 0): Operator {
  return listOperator((values, { caseInsensitive }) => {
    if (values.length === 0) return { always: false };
    const parts = caseInsensitive ? values.map((value) => value.toLowerCase()) : values;
    return {
      steps: () => 1 + parts.length * stepsPerPart,
      itemSteps: 20 * parts.length,
      matches(seen) {
        const text = caseInsensitive ? seen.toLowerCase() : seen;
        for (const part of parts) if (holds(text, part)) return true;
        return false;
      },
    };
  });
}
