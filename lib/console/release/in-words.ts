import type { Difference } from '../../release/plan.ts';
import { STEP_TITLE } from '../../release/read-ramp.ts';
import { differenceText } from '../../release/wording.ts';
import { OPERATOR_CHOICES } from '../editor/constraints.tsx';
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

/** The command line's wording, without the field that it starts with. */
export function happeningText(difference: Difference): string {
  return differenceText({ ...difference, field: '' }).slice(': '.length);
}

/** One side of a difference, in the editor's words. It may be abridged, so nothing is assumed of its shape. */
export function valueText(field: string, value: unknown): string {
  if (field === 'enabled') return value ? 'on' : 'off';
  if (field.includes('.parameters.')) return plain(value);
  if (/strategies\[\d+\]$/.test(field)) return strategyText(value);
  if (/constraints\[\d+\]$/.test(field)) return constraintText(value);
  if (/tags\[\d+\]$/.test(field)) return [...fieldsOf(value).values()].join(':').replace(/^simple:/, '');
  return plain(value);
}

function strategyText(strategy: unknown): string {
  const fields = fieldsOf(strategy);
  const name = plain(fields.get('name'));
  const kind = KINDS.get(name);
  const isStep = fields.get('title') === STEP_TITLE;
  const parameters = [...fieldsOf(fields.get('parameters'))].flatMap(([key, value]) => {
    const { form, label = key } = kind?.parameters.find((parameter) => parameter.name === key) ?? {};
    if (form === 'percentage') return `${plain(value)}%`;
    // A step repeats the hash of the rollout that stands before it.
    if (isStep || (form === 'stickiness' && value === 'default')) return [];
    return `${label.toLowerCase()} ${form === 'time' ? moment(plain(value)) : plain(value)}`;
  });
  const listed = (key: string): unknown[] => [...fieldsOf(fields.get(key)).values()];
  const parts = [
    ...parameters,
    ...listed('constraints').map((constraint) => `if ${constraintText(constraint)}`),
    ...listed('segments').map((id) => `only in segment ${id}`),
    ...listed('variants').map((variant) => `variant ${plain(variant)}`),
    ...(fields.has('title') && !isStep ? [`titled ${plain(fields.get('title'))}`] : []),
    ...(fields.get('disabled') ? ['disabled'] : []),
  ];
  return [isStep ? STEP_TITLE : (kind?.label ?? name), ...parts].join(' · ');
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
