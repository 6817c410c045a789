import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { emptySet } from '../../lib/model/content.ts';
import { LIMITS } from '../../lib/model/limits.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { escapedBytes } from '../../lib/model/served-size.ts';
import { fileJson } from '../../lib/model/size.ts';
import { sdkFlag } from '../../lib/portability/sdk-flag.ts';
import { sdkBytes } from '../../lib/portability/sdk-size.ts';
import { ODD_SEGMENT_IDS, oddFlag, oddSegment, sample } from '../interop/generated.ts';
import { anyFlags, anySegments } from '../support/arbitrary-flags.ts';
import { useGuidon } from '../support/guidon.ts';
import { succeeds } from './examples.ts';
import { isLongRun, runs } from './runs.ts';
import { times } from './samples.ts';
import { expectEveryReadToAnswer, expectExportToImport } from './served.ts';
import { entryOf, fill, fits, largest, RARER_SHAPES, rules, SHAPES } from './set-shapes.ts';

const guidon = useGuidon({ demo: false });

/** The longest name of a zone, which SDKs are sent with each range of hours. */
const timeZone = 'America/Argentina/ComodRivadavia';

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
