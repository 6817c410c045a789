import { printable } from '../printable.ts';
import type { Difference, EntityChange, EntityName } from './change-schema.ts';

// The console and the command line both import this file, so nothing that it imports may need zod or Node.

const KINDS: Record<EntityName['kind'], string> = {
  flag: 'flag',
  segment: 'segment',
  script: 'script',
  tagType: 'tag type',
  tag: 'tag',
};

/** Such as `flag "checkout"`. */
export function entityText({ kind, name }: EntityName): string {
  return `${KINDS[kind]} ${valueText(name)}`;
}

/** Such as `archive flag "checkout"`. */
export function changeText(change: EntityChange): string {
  return `${change.action} ${entityText(change)}`;
}

/** One line, such as `enabled: false → true` or `constraints[0].values: added "ada"`. */
export function differenceText(difference: Difference): string {
  return `${printable(difference.field)}: ${whatHappened(difference)}`;
}

/** A line for each difference of a change, and one for any that were left out. */
export function differenceLines({ differences, omittedDifferences }: EntityChange): string[] {
  const lines = differences.map(differenceText);
  const omitted = `${omittedDifferences} ${omittedDifferences === 1 ? 'difference' : 'differences'} not shown`;
  return omittedDifferences > 0 ? [...lines, omitted] : lines;
}

function whatHappened(difference: Difference): string {
  if (difference.type === 'order') return 'reordered';
  if (difference.type === 'list') {
    const { added, addedCount, removed, removedCount } = difference;
    return [...listText('added', added, addedCount), ...listText('removed', removed, removedCount)].join('; ');
  }
  const { before, after } = difference;
  if (before === undefined) return `${difference.field.endsWith(']') ? 'added ' : ''}${valueText(after)}`;
  return after === undefined ? `removed ${valueText(before)}` : `${valueText(before)} → ${valueText(after)}`;
}

function listText(verb: string, values: unknown[], count: number): string[] {
  const more = count > values.length ? ` and ${count - values.length} more` : '';
  return count > 0 ? [`${verb} ${values.map(valueText).join(', ')}${more}`] : [];
}

/** Like JSON, without the quotes around plain keys and without an object's empty lists. */
export function valueText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return printable(JSON.stringify(value));
  const fields = Object.entries(value)
    .map(([key, child]) => [/^\w+$/.test(key) ? key : valueText(key), valueText(child)])
    .filter(([, text]) => text !== '[]' && text !== '{}');
  return `{${fields.map((field) => field.join(': ')).join(', ')}}`;
}
