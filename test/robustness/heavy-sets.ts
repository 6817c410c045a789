import { emptySet } from '../../lib/model/content.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { checkSetSize } from '../../lib/model/size.ts';
import { sdkBytes } from '../../lib/portability/sdk-size.ts';
import { document as shop, times } from './samples.ts';
import { most, rules, SHAPES } from './set-shapes.ts';

const short = (index: number) => index.toString(36);
const flags = (fields) => (index: number) => ({ name: `shop:f${index}`, enabled: true, ...fields(index) });
const rollout = { name: 'canary', parameters: { percentage: 1 } };
const audience = { id: 2, name: 'audience', constraints: [{ contextName: 'a', operator: 'IN', values: ['a'] }] };
const document = { ...shop, segments: [shop.segments[0], audience] };

export const rampOf = (count: number) => ({
  steps: times(count, (step) => ({ percentage: 50, at: new Date(4e12 + step * 60_000).toISOString() })),
});

/** Each gives the list of a document that is filled, and its item of one number. */
export const HEAVY_SETS = {
  'flags that share a parent, a segment and the time zone': [
    'features',
    flags(() => ({
      ...rules(1, { name: 'hourRange', parameters: { start: '9:00', end: '17:00' }, segments: [2] }),
      dependencies: [{ feature: 'parent' }],
    })),
  ],
};

export const RARER_HEAVY_SETS = {
  rollouts: ['features', flags(SHAPES['small flags with a rollout each'])],
  'tiny strategies': ['features', flags(() => rules(1000, { name: 'default' }))],
  'tiny constraints': [
    'features',
    flags(() =>
      rules(1, {
        name: 'default',
        constraints: times(1000, (index) => ({ contextName: 'a', operator: 'NUM_GT', value: `${index}` })),
      }),
    ),
  ],
  'tiny variants': ['features', flags(() => ({ variants: times(2000, (at) => ({ name: short(at), weight: 1 })) }))],
  'user ids': [
    'features',
    flags(() => rules(1, { name: 'userWithId', parameters: { userIds: times(10_000, short).join() } })),
  ],
  'lists as parameters': [
    'features',
    flags(() => rules(1, { name: 'default', parameters: { a: times(20_000, (at) => at % 10) } })),
  ],
  'long ramps': ['features', flags(() => rules(1, { ...rollout, ramp: rampOf(500) }))],
  'names full of colons': ['features', flags(SHAPES['long names full of colons'])],
  tags: ['tags', (index) => ({ type: 'team', value: short(index).toUpperCase() })],
  'tiny segments': ['segments', (index) => ({ id: index + 10, name: `s${index}`, description: '', constraints: [] })],
  'large segments': [
    'segments',
    (index) => ({
      id: index + 10,
      name: `s${index}`,
      description: '',
      constraints: [{ contextName: 'userId', operator: 'IN', values: times(20_000, short) }],
    }),
  ],
};

/** What the examples need, and then as many items as leave room for the examples' writes. */
export function heavyDocument([list, item]) {
  const room = times(30, (index) => flagSchema.parse({ name: `room${index}`, description: 'x'.repeat(500) }));
  const made = [];
  const first = (count: number) =>
    times(count, (index) => (made[index] ??= list === 'features' ? flagSchema.parse(item(index)) : item(index)));
  const count = most((count) => {
    const content = emptySet();
    for (const segment of document.segments) content.segments.set(`${segment.id}`, segment);
    for (const flag of room) content.flags.set(flag.name, flag);
    const entities = content[list === 'features' ? 'flags' : list];
    for (const [index, entity] of first(count).entries()) entities.set(`#${index}`, entity);
    try {
      checkSetSize(content, sdkBytes);
      return true;
    } catch {
      return false;
    }
  });
  return { ...document, [list]: [...document[list], ...first(count)] };
}
