import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { emptySet, tagKey } from '../../lib/model/content.ts';
import { LIMITS } from '../../lib/model/limits.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { escapedBytes } from '../../lib/model/served-size.ts';
import { checkSetSize, fileJson } from '../../lib/model/size.ts';
import { sdkFlag } from '../../lib/portability/sdk-flag.ts';
import { sdkBytes } from '../../lib/portability/sdk-size.ts';
import { ODD_SEGMENT_IDS, oddFlag, oddSegment, sample } from '../interop/generated.ts';
import { anyFlags, anySegments } from '../support/arbitrary-flags.ts';
import { useGuidon } from '../support/guidon.ts';
import { succeeds } from './examples.ts';
import { isLongRun, runs } from './runs.ts';
import { times } from './samples.ts';
import { expectEveryReadToAnswer, expectExportToImport } from './served.ts';

const guidon = useGuidon({ demo: false });

/** The longest name of a zone, which SDKs are sent with each range of hours. */
const timeZone = 'America/Argentina/ComodRivadavia';
const AWKWARD = '"\\\u0001😀<&\u2028\ufffd\ud800';
const rules = (count: number, strategy: object) => ({ strategies: times(count, () => strategy) });
const payload = (value: string) => ({ variants: [{ name: 'v', weight: 1, payload: { type: 'json', value } }] });
const members = [{ contextName: 'userId', operator: 'IN', values: times(4000, (id) => `user-${id}`) }];

/** Each gives the flag of one number, and what goes into the set with it. */
const SHAPES = {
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
const RARER_SHAPES = {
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

function entryOf(shape, index: number) {
  const { script, ...fields } = shape(index);
  return { script, flag: flagSchema.parse({ name: `f${index}`, enabled: true, ...fields }) };
}

function fill(draft, entries) {
  draft.segments.set('1', { id: 1, name: 'members', description: '', constraints: members });
  for (const { flag, script } of entries) {
    draft.flags.set(flag.name, flag);
    if (script) draft.scripts.set(script.id, script);
    for (const tag of flag.tags.slice(0, 10)) draft.tags.set(tagKey(tag), tag);
  }
  return draft;
}

function fits(entries) {
  try {
    checkSetSize(fill(emptySet(), entries), sdkBytes);
    return true;
  } catch (error) {
    expect(error.code).toMatch(/^set_\w+_limit$/);
    return false;
  }
}

/** The highest count that passes, where all lower ones do. */
function most(passes: (count: number) => boolean) {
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
async function largest(shape) {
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

describe('the largest set', () => {
  it('of ordinary flags has 10,000 of them', () => {
    expect(fits(times(10_000, (index) => entryOf(SHAPES['small flags with a rollout each'], index)))).toBe(true);
  });

  it('of flags that are not portable is listed without the reasons, which each flag still gives', async () => {
    const entries = await largest(() => rules(1, { name: '"'.repeat(150) }));
    const set = await guidon.newSet({ flags: entries.map(({ flag }) => flag) });
    const { features } = (await succeeds(set.get('/api/admin/features'))).body;
    expect([features.length, features[0].portable, features[0].portableReason]).toEqual([
      entries.length,
      false,
      undefined,
    ]);
    expect((await set.get('/api/admin/features/f1')).body.portableReason).toContain('do not have the strategy');
  });

  it.each(Object.entries({ ...SHAPES, ...(isLongRun && RARER_SHAPES) }))(
    'of %s is served by every route, exported and imported again, and can have a flag switched off',
    { timeout: 240_000 },
    async (_, shape) => {
      const entries = await largest(shape);
      const [set, empty] = [await guidon.newSet({ timeZone }), await guidon.newSet({ timeZone })];
      await set.edit((draft) => void fill(draft, entries));
      await succeeds(set.post(`/set/${set.name}/aliases`, { alias_id: `${set.name}-link` }));
      const { name } = entries[0].flag;

      const version2 = await succeeds(set.get('/api/client/features', { headers: { 'unleash-client-spec': '5.0.0' } }));
      const others = await expectEveryReadToAnswer({ ...set, source: empty.name }, name);
      const longest = Math.max(others, escapedBytes(version2.body));
      await succeeds(set.get('/api/tree/features?flat=true'));
      await succeeds(empty.post('/api/admin/diff', { source: set.name }));
      await expectExportToImport(guidon, set);

      const features = [entryOf(shape, entries.length).flag];
      const refused = await set.post('/api/admin/state/import', fileJson({ guidon: 1, features }));
      expect([refused.status, refused.body.code]).toEqual([413, expect.stringMatching(/^set_\w+_limit$/)]);
      // An estimate that is far too high would turn away sets that can be served.
      if (refused.body.code === 'set_served_size_limit') expect(longest).toBeGreaterThan(0.75 * LIMITS.replyBytes);
      const off = await succeeds(set.post(`/api/admin/features/${encodeURIComponent(name)}/toggle/off`));
      expect(off.body.enabled).toBe(false);
    },
  );
});

describe('the estimate of the served size', () => {
  function expectToCover(content) {
    for (const [version, now] of [
      [1, 0],
      [2, 0],
      [1, Number.MAX_VALUE],
      [2, Number.MAX_VALUE],
    ]) {
      const source = { content, timeZone, now };
      const served = [...content.flags.values()].map((flag) => sdkFlag(flag, source, version));
      expect(sdkBytes(content)).toBeGreaterThanOrEqual(escapedBytes(served) - 3);
    }
  }

  it.each(Object.entries({ ...SHAPES, ...RARER_SHAPES }))('covers what SDKs get of %s', (_, shape) => {
    const content = fill(emptySet(), [entryOf(shape, 0)]);
    if (!content.flags.values().next().value.strategies[0].segments.includes(1)) content.segments.clear();
    expectToCover(content);
  });

  it('covers what SDKs get of the oddest flags', () => {
    const [parents, segments] = [sample(oddFlag([]), 300, 1), sample(oddSegment, 300, 2)];
    for (const [index, child] of sample(oddFlag(['parent']), 300).entries()) {
      const content = emptySet();
      for (const [name, flag] of Object.entries({ child, parent: parents[index] })) {
        content.flags.set(name, flagSchema.parse({ ...flag, name }));
      }
      const id = ODD_SEGMENT_IDS[index % ODD_SEGMENT_IDS.length];
      content.segments.set(String(id), { ...segments[index], id });
      expectToCover(content);
    }
  });

  it('covers what SDKs get of any flags', () => {
    const property = fc.property(anyFlags(2), anySegments, (flags, segments) => {
      const content = emptySet();
      for (const flag of flags) content.flags.set(flag.name, flag);
      for (const segment of segments) content.segments.set(String(segment.id), segment);
      expectToCover(content);
    });
    fc.assert(property, runs('served size', 200));
  });
});
