import { beforeEach, describe, expect, test } from 'vitest';
import { reachChangeText } from '../../lib/editing/reach-wording.ts';
import { expandRamps, foldRamps } from '../../lib/model/ramp-forms.ts';
import { useGuidon } from '../support/guidon.ts';
import { among, canary, exported, featuresOf, forSegment, on, put, segment, storedFlag } from './sets.ts';

const guidon = useGuidon();
const START = Date.parse('2031-07-01T12:00:00Z');
const F = '/api/admin/features/f';
const LATER = '2031-07-02T12:00:00Z';
const steps = [{ percentage: 5 }, { percentage: 100, at: LATER }];

const shownFlag = async (set) => expandRamps(await storedFlag(set, 'f'));
const told = ({ reach }) => reach.map((change) => `${change.widens ? '! ' : ''}${reachChangeText(change)}`);

async function ramped(flag: object = on('f', canary(1))) {
  const set = await guidon.newSet({ flags: [flag] });
  await set.put(`${F}/ramp`, { steps });
  return set;
}

beforeEach(() => {
  guidon.time.now = START;
});

describe('a plan', () => {
  test('tells of the jump when a paused ramp is overwritten or restored', async () => {
    const set = await ramped();
    const older = await exported(set);
    await set.post(`${F}/ramp/pause`);
    guidon.time.now = Date.parse(LATER);
    expect(told(await put(set, older, '?dryRun=true'))).toEqual(['! "f": 5% → everybody']);
    expect(told((await set.post('/api/admin/restore', { revision: 2 })).body)).toEqual(['! "f": 5% → everybody']);
  });

  test('tells of a killed flag that a promotion switches on', async () => {
    const source = await guidon.newSet({ flags: [on('f', canary(50))] });
    const target = await guidon.newSet({ flags: [{ ...on('f', canary(50)), enabled: false }] });
    const { body } = await target.post('/api/admin/diff', { source: source.name });
    expect(told(body)).toEqual(['! "f" is switched on: nobody → 50%']);
  });

  test('names the flags that change only through a segment or a parent, and no others', async () => {
    const set = await guidon.newSet();
    const child = { ...on('child', canary(10)), dependencies: [{ feature: 'f' }] };
    const other = on('other', { name: 'default', constraints: among('ada') });
    await put(set, { segments: [segment(1, 's', 'ada')], features: [forSegment('f', 1), child, other] });
    const more = await put(set, { segments: [segment(1, 's', 'ada', 'bob')], features: [{ ...other, stale: true }] });
    expect(told(more)).toEqual(['"child": selected users, by changed rules', '"f": selected users, by changed rules']);
    expect(told(await put(set, { segments: [{ id: 1, name: 's', constraints: [] }] }))).toEqual([
      '! "child": selected users → 10%',
      '! "f": selected users → everybody',
    ]);
  });

  test('keeps an undone kill switch first among more new flags than it can list', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'z' }] });
    const features = [...Array.from({ length: 1000 }, (_, n) => `f${n}`), 'z'].map((name) => ({ name, enabled: true }));
    const { reach, omittedReach } = await put(set, { features }, '?dryRun=true');
    expect([reach[0].name, reach.length + omittedReach, omittedReach > 0]).toEqual(['z', 1001, true]);
  });

  test.each([
    ['rollout', { percentage: 5 }],
    ['ramp', { steps }],
  ])('warns of a %s for all users beside targeting rules', async (route, request) => {
    const set = await guidon.newSet({
      flags: [on('f', { name: 'default', constraints: among('ada') })],
      rolloutHash: 'canary',
    });
    expect((await set.put(`${F}/rollout?dryRun=true`, { percentage: 5, strategy: 0 })).body.warnings).toEqual([]);
    const { body } = await set.put(`${F}/${route}`, request);
    expect(body.warnings).toEqual([expect.stringContaining('a rollout of all users')]);
    expect(told(body)).toEqual([expect.stringMatching(/^! "f": selected users → 5% and selected users/)]);
  });

  test('warns of a percentage that default ignores, and of no other parameter', async () => {
    const set = await guidon.newSet();
    const features = [on('f', { name: 'default', parameters: { percentage: 10, note: 'x' } })];
    expect((await put(set, { features })).warnings).toEqual([expect.stringContaining('default ignores "percentage"')]);
  });
});

describe('the steps of a ramp', () => {
  const withRollout = (flag, change) => ({
    ...flag,
    strategies: flag.strategies.with(0, { ...flag.strategies[0], ...change }),
  });

  test.each([
    ['audience', { constraints: among('ada') }],
    ['salt', { parameters: { percentage: 1, salt: 'new' } }],
    ['hash', { name: 'izanamiPercentage' }],
    ['variants', { variants: [{ name: 'x', weight: 1000 }] }],
  ])('may not be left with the old %s', async (_, change) => {
    const set = await ramped();
    const flag = withRollout(await shownFlag(set), change);
    for (const answer of [
      await set.post('/api/admin/apply', { guidon: 1, features: [flag] }),
      await set.put(F, flag),
    ]) {
      expect([answer.status, answer.body.code]).toEqual([409, 'ramp_out_of_line']);
    }
  });

  test('follow a narrowed audience in the short form', async () => {
    const set = await ramped();
    await put(set, {
      features: [withRollout(await storedFlag(set, 'f'), { constraints: among('ada') })],
    });
    expect([await featuresOf(set, 'ada', LATER), await featuresOf(set, 'bob', LATER)]).toEqual([['f'], []]);
  });

  test('that came in out of line can be written back, paused and switched off', async () => {
    const stray = withRollout(await shownFlag(await ramped()), { constraints: among('ada', 'bob') });
    const set = await guidon.newSet({ flags: [foldRamps(stray)] });
    await set.put(F, (await set.get(F)).body);
    expect((await set.stored()).revision).toBe(1);
    expect((await set.post(`${F}/ramp/pause`)).status).toBe(200);
    expect((await set.post(`${F}/toggle/off`)).status).toBe(200);
  });

  test('are said to go on when their rollout is disabled', async () => {
    const set = await ramped();
    const { warnings } = await put(set, { features: [withRollout(await shownFlag(set), { disabled: true })] });
    expect(warnings).toEqual([expect.stringContaining('goes on without its rollout')]);
  });

  test('are said to keep to their times when the flag is switched', async () => {
    const set = await ramped();
    const switched = async (enabled) => (await set.put(`${F}/enabled`, { enabled })).body.warnings;
    expect(await switched(false)).toEqual([expect.stringContaining('Pause it to hold it at 5%')]);
    guidon.time.now = Date.parse(LATER);
    expect(await switched(true)).toEqual([expect.stringContaining('is at 100% now')]);
  });

  test('leave a flag that was off at 20% as it was, when they are planned again and aborted', async () => {
    const set = await ramped({ ...on('f', canary(20)), enabled: false });
    await set.put(`${F}/ramp`, { steps: [{ percentage: 50, at: LATER }] });
    await set.post(`${F}/ramp/abort`);
    const { enabled, strategies } = await storedFlag(set, 'f');
    expect([enabled, strategies.map(({ parameters }) => parameters)]).toEqual([false, [{ percentage: 20 }]]);
  });
});
