import type { Difference, EntityChange } from '../../history/change-schema.ts';
import { differenceText } from '../../history/wording.ts';
import { trueShare } from '../../model/ramp.ts';
import type { Segment } from '../../model/schemas.ts';
import { OPERATOR_CHOICES } from '../editor/operators.ts';
import { KINDS } from '../editor/strategy-kinds.ts';
import { moment } from '../ui/wording.ts';

const OPERATORS = new Map(OPERATOR_CHOICES);

/** `strategies[0].parameters.rollout` as "strategy 1 › rollout", numbered as the editor numbers them. */
export function fieldText(field: string): string {
  return field
    .replace(/(ie)?s\[(\d+)\]/g, (_, ie, index) => `${ie ? 'y' : ''} ${Number(index) + 1}`)
    .replace('.parameters.', '.')
    .replaceAll('.', ' › ');
}

/** The segments whose names are known. */
export type NamedSegments = readonly Pick<Segment, 'id' | 'name'>[];

/** With those that the changes create or remove, which the set does not have now. */
export function segmentsWith(changes: EntityChange[], segments: NamedSegments): NamedSegments {
  const passing = changes.flatMap(({ kind, name, differences }) =>
    differences.flatMap((each) =>
      kind === 'segment' && each.field === 'id' && each.type === 'value'
        ? { id: Number(each.after ?? each.before), name }
        : [],
    ),
  );
  return [...passing, ...segments];
}

/** The command line's wording, without the field that it starts with. */
export function happeningText(difference: Difference, segments: NamedSegments = []): string {
  const named = (ids: unknown[]): string[] => ids.map((id) => segmentText(id, segments));
  const shown =
    difference.type === 'list' && difference.field.endsWith('].segments')
      ? { ...difference, added: named(difference.added), removed: named(difference.removed) }
      : difference;
  return differenceText({ ...shown, field: '' }).slice(': '.length);
}

/** One side of a difference, in the editor's words. It may be abridged, so nothing is assumed of its shape. */
export function valueText(field: string, value: unknown, segments: NamedSegments = []): string {
  if (field.includes('.parameters.')) return plain(value);
  if (/(^|\.)enabled$/.test(field)) return value ? 'on' : 'off';
  if (/strategies\[\d+\]$/.test(field)) return strategyText(value, segments);
  if (/constraints\[\d+\]$/.test(field)) return constraintText(value);
  if (/dependencies\[\d+\]$/.test(field)) return dependencyText(value);
  if (/tags\[\d+\]$/.test(field)) return [...fieldsOf(value).values()].join(':').replace(/^simple:/, '');
  return plain(value);
}

function segmentText(id: unknown, segments: NamedSegments): string {
  return segments.find((segment) => segment.id === id)?.name ?? `segment ${id}`;
}

function dependencyText(dependency: unknown): string {
  const { feature, enabled, variants } = Object.fromEntries(fieldsOf(dependency));
  if (typeof feature !== 'string') return plain(dependency);
  const among = [...fieldsOf(variants).values()].join(' or ');
  if (enabled === false) return `${feature} must be off`;
  return `${feature} must be on${among && `, with the variant ${among}`}`;
}

export function strategyText(strategy: unknown, segments: NamedSegments): string {
  const fields = fieldsOf(strategy);
  const name = plain(fields.get('name'));
  const kind = KINDS.get(name);
  const parameters = [...fieldsOf(fields.get('parameters'))].flatMap(([key, value]) => {
    const { form, label = key } = kind?.parameters.find((parameter) => parameter.name === key) ?? {};
    if (form === 'percentage') return percentageText(name, value);
    if (form === 'stickiness' && value === 'default') return [];
    return `${label.toLowerCase()} ${form === 'time' ? moment(plain(value)) : plain(value)}`;
  });
  const listed = (key: string): unknown[] => [...fieldsOf(fields.get(key)).values()];
  const parts = [
    ...parameters,
    ...listed('constraints').map((constraint) => `if ${constraintText(constraint)}`),
    ...listed('segments').map((id) => `only in ${segmentText(id, segments)}`),
    ...listed('variants').map((variant) => `variant ${plain(variant)}`),
    ...(fields.has('title') ? [`titled ${plain(fields.get('title'))}`] : []),
    ...(fields.get('disabled') ? ['disabled'] : []),
  ];
  return [kind?.label ?? name, ...parts].join(' · ');
}

/** As it is written, and the true share too where that is another. */
function percentageText(name: string, written: unknown): string {
  const share = trueShare({ name }, Number(written));
  return `${plain(written)}%${Number.isNaN(share) || share === Number(written) ? '' : ` (in effect ${share}%)`}`;
}

function constraintText(constraint: unknown): string {
  const { contextName, operator, value, values, inverted, caseInsensitive } = Object.fromEntries(fieldsOf(constraint));
  if (typeof operator !== 'string') return plain(constraint);
  const words = OPERATORS.get(operator) ?? operator;
  const list = [...fieldsOf(values).values()].join(', ');
  // A step starts one millisecond after the time that its constraint names.
  const text = operator.startsWith('DATE_')
    ? `the time ${words} ${moment(Date.parse(plain(value)) + 1 || plain(value))}`
    : `${contextName} ${words} ${/^(IN|NOT_IN|STR_)/.test(operator) ? list : (value ?? list)}`;
  return (inverted ? `not (${text})` : text) + (caseInsensitive ? ', in any case' : '');
}

function plain(value: unknown): string {
  return typeof value === 'string'
    ? value || '(empty)'
    : happeningText({ type: 'value', field: '', after: value ?? null });
}

function fieldsOf(value: unknown): Map<string, unknown> {
  return new Map(typeof value === 'object' && value !== null ? Object.entries(value) : []);
}
