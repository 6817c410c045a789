import { setTimeout } from 'node:timers/promises';
import { expect } from 'vitest';
import { emptySet, tagKey } from '../../lib/model/content.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { checkSetSize } from '../../lib/model/size.ts';
import { sdkBytes } from '../../lib/portability/sdk-size.ts';
import { times } from './samples.ts';

const AWKWARD = '"\\\u0001😀<&\u2028\ufffd\ud800';
export const rules = (count: number, strategy: object) => ({ strategies: times(count, () => strategy) });
const payload = (value: string) => ({ variants: [{ name: 'v', weight: 1, payload: { type: 'json', value } }] });
const members = [{ contextName: 'userId', operator: 'IN', values: times(4000, (id) => `user-${id}`) }];

/** Each gives the flag of one number, and what goes into the set with it. */
export const SHAPES = {
  'small flags with a rollout each': (index) => ({
    description: 'A flag like most, with a line that says what it is for',
    ...rules(1, {
      name: 'flexibleRollout',
      parameters: { rollout: '50', stickiness: 'default', groupId: `g${index}` },
    }),
  }),
  'quotes, backslashes, control characters and emoji': () => ({ description: AWKWARD.repeat(200) }),
  'long names full of colons': (index) => ({ name: `${index}`.padEnd(200, ':') }),
  'one large segment used many times': () => rules(1, { name: 'default', segments: [1] }),
  'large parameters': () => rules(1, { name: 'userWithId', parameters: { userIds: 'a,'.repeat(5000) } }),
  'large JSON payloads': () => ({ valueType: 'object', ...payload(JSON.stringify(times(2000, () => '"'))) }),
  'dated strategies': () =>
    rules(100, { name: 'dateRange', parameters: { from: '2020-01-01T00:00Z', to: '2090-01-01T00:00Z' } }),
  'tags and scripts': (index) => ({
    tags: times(100, (value) => ({ type: 'simple', value: `${index}"${value}` })),
    script: { id: `s${index}`, name: '', description: '', source: { type: 'kotlin', script: '"\n'.repeat(200) } },
  }),
};

/** These take the same paths, and `sdkBytes` is held against each of them below. */
export const RARER_SHAPES = {
  'long names full of emoji and markup': (index) => ({ name: `${index}${'😀"<'.repeat(65)}` }),
  'large text payloads': () => ({ valueType: 'string', ...payload(AWKWARD.repeat(200)) }),
  'constraints that cannot be evaluated': () =>
    rules(1, { name: 'default', constraints: times(300, () => ({ contextName: '', operator: '' })) }),
  'rules that pass nobody': () => rules(100, { name: 'flexibleRollout' }),
  'hours without a zone': () => rules(100, { name: 'hourRange', parameters: { start: '9:00', end: '17:00' } }),
  'numbers as parameters': () =>
    rules(2, { name: 'default', parameters: Object.fromEntries(times(500, (key) => [key, 1])) }),
  'missing parents and segments': () => ({
    ...rules(1, { name: 'default', segments: [9] }),
    dependencies: [{ feature: '\\'.repeat(40) }],
  }),
};

export function entryOf(shape, index: number) {
  const { script, ...fields } = shape(index);
  return { script, flag: flagSchema.parse({ name: `f${index}`, enabled: true, ...fields }) };
}

export function fill(draft, entries) {
  draft.segments.set('1', { id: 1, name: 'members', description: '', constraints: members });
  for (const { flag, script } of entries) {
    draft.flags.set(flag.name, flag);
    if (script) draft.scripts.set(script.id, script);
    for (const tag of flag.tags.slice(0, 10)) draft.tags.set(tagKey(tag), tag);
  }
  return draft;
}

export function fits(entries) {
  try {
    checkSetSize(fill(emptySet(), entries), sdkBytes);
    return true;
  } catch (error) {
    expect(error.code).toMatch(/^set_\w+_limit$/);
    return false;
  }
}

/** The highest count that passes, where all lower ones do. */
export function most(passes: (count: number) => boolean) {
  let [low, high] = [0, 1];
  while (passes(high)) [low, high] = [high, high * 2];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** As many flags of a shape as fit, the last with a description that takes the room left to the byte. */
export async function largest(shape) {
  const made = [];
  const first = (count: number) => times(count, (index) => (made[index] ??= entryOf(shape, index)));
  const [head, ...rest] = first(most((count) => fits(first(count))));
  const padded = (length: number) => {
    const description = head.flag.description + 'x'.repeat(length);
    return [{ ...head, flag: { ...head.flag, description } }, ...rest];
  };
  const entries = padded(most((length) => length < 200_000 && fits(padded(length))));
  // The server shares this thread, and must close its idle connections before a request picks one.
  await setTimeout(20);
  return entries;
}
