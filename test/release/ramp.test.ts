import fc from 'fast-check';
import { InMemStorageProvider, startUnleash } from 'unleash-client';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { compileSet, evaluate } from '../../lib/engine/index.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { rolloutOf } from '../../lib/rollouts/read-rollout.ts';
import { useGuidon } from '../support/guidon.ts';
import { among, canary, featuresOf, on, storedFlag } from './sets.ts';

const guidon = useGuidon();
const START = Date.parse('2031-07-01T12:00:00Z');
const HOUR = 3_600_000;
const RAMP = '/api/admin/features/f/ramp';
const ROLLOUT = '/api/admin/features/f/rollout';
const USERS = Array.from({ length: 300 }, (_, n) => `u${n}`);

const hour = (n: number) => new Date(START + n * HOUR).toISOString();
const step = (percentage: number, hours: number) => ({ percentage, at: hours ? hour(hours) : 'now' });
const flexible = (rollout: number, more = {}) => ({
  name: 'flexibleRollout',
  parameters: { rollout: `${rollout}`, groupId: 'g', stickiness: 'default', ...more },
});
const staff = { name: 'userWithId', parameters: { userIds: 'ada' } };

/** Who has the flag at an instant, and with which variant, by the engine on the stored state. */
async function holders(set, now: number) {
  const compiled = compileSet((await set.stored()).content, 'UTC');
  return USERS.flatMap((userId) => {
    const [verdict] = evaluate(compiled, compiled.flags, { context: { userId, sessionId: `s-${userId}` }, now });
    return verdict.on ? `${userId} ${verdict.variant?.name}` : [];
  });
}

beforeEach(() => {
  guidon.time.now = START;
});

describe('a ramp', () => {
  const variants = ['x', 'y'].map((name) => ({ name, weight: 500 }));
  const rules = { variants, constraints: [{ contextName: 'userId', operator: 'NOT_IN', values: ['u1', 'u2'] }] };

  test.each([
    ['canary', (percentage, salt) => ({ name: 'canary', parameters: { percentage, salt }, ...rules })],
    ['flexibleRollout', (percentage, groupId) => ({ ...flexible(percentage, { groupId }), ...rules })],
    ['session', (percentage, groupId) => flexible(percentage, { groupId, stickiness: 'sessionId' })],
  ])(
    'on a %s rollout takes the feature from nobody, and each step is that plain rollout',
    async (_, rollout) => {
      const percentages = fc.uniqueArray(fc.nat(100), { minLength: 2, maxLength: 5 });
      const property = fc.asyncProperty(percentages, fc.string(), fc.nat(1), async (drawn, salt, delay) => {
        const [from, ...later] = drawn.sort((a, b) => a - b);
        const set = await guidon.newSet({ flags: [on('f', staff, rollout(from, salt))] });
        const plain = await guidon.newSet();
        let had = await holders(set, START);
        await set.put(RAMP, { steps: later.map((percentage, index) => step(percentage, index + delay)) });
        for (const [index, percentage] of later.entries()) {
          const time = START + (index + delay) * HOUR;
          expect(await holders(set, time - 1)).toEqual(had);
          const has = await holders(set, time);
          expect(had.filter((user) => !has.includes(user))).toEqual([]);
          await plain.seed([on('f', rollout(percentage, salt))]);
          expect(has).toEqual(await holders(plain, time));
          had = has;
        }
        expect(await featuresOf(set, 'ada')).toEqual(['f']);
      });
      await fc.assert(property, { seed: 5, numRuns: 10 });
    },
    30_000,
  );

  test.each([
    [undefined, 'canary'],
    ['unleash', 'flexibleRollout'],
  ])('with the hash %s turns a new flag on for a growing few, by the clock alone', async (hash, name) => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    await set.put(RAMP, { hash, steps: [step(5, 0), step(25, 1), step(100, 2)] });
    expect((await set.get('/api/admin/features/f')).body.strategies.map((each) => each.name)).toEqual([
      name,
      name,
      name,
      name,
    ]);
    const counts = [];
    for (const hours of [0, 1, 2]) {
      guidon.time.now = START + hours * HOUR;
      const lists = await Promise.all(USERS.slice(0, 60).map((user) => featuresOf(set, user)));
      counts.push(lists.flat().length);
    }
    expect(counts[0]).toBeLessThan(counts[1]);
    expect(counts[1]).toBeLessThan(30);
    expect(counts[2]).toBe(60);
    expect((await set.get(RAMP)).body).toMatchObject({ percentage: 100, ramp: { state: 'finished', from: 0 } });
    expect((await set.stored()).revision).toBe(2);
  });

  test.each([
    ['in July, 09:00 in London on 2 November', '2031-11-02T09:00', 'Europe/London', '2031-11-02T09:00:00.000Z'],
    ['09:00 in London in summer', '2031-08-02 09:00', 'Europe/London', '2031-08-02T08:00:00.000Z'],
    ['a time that comes twice', '2031-10-26T01:30', 'Europe/London', '2031-10-26T00:30:00.000Z'],
    ["09:00 in the set's zone", '2031-11-02T09:00', undefined, '2031-11-02T00:00:00.000Z'],
    ['a time with its offset', '2031-11-02T09:00+02:00', 'Europe/London', '2031-11-02T07:00:00.000Z'],
  ])('reads %s', async (_, at, timeZone, instant) => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }], timeZone: 'Asia/Tokyo' });
    const { body } = await set.put(RAMP, { timeZone, steps: [{ percentage: 100, at }] });
    expect(body.ramp.steps).toEqual([{ percentage: 100, at: instant, state: 'scheduled' }]);
    expect(await featuresOf(set, 'u', new Date(Date.parse(instant) - 1).toISOString())).toEqual([]);
    expect(await featuresOf(set, 'u', instant)).toEqual(['f']);
  });

  test.each([
    ['skip', [canary(5)], { steps: [{ percentage: 9, at: '2032-03-28T01:30', timeZone: 'Europe/London' }] }],
    ['must be "now"', [canary(5)], { steps: [{ percentage: 9, at: '2032-02-30T09:00' }] }],
    ['must be "now"', [canary(5)], { steps: [{ percentage: 9, at: 'Tuesday' }] }],
    ['IANA zone', [canary(5)], { steps: [step(9, 1)], timeZone: 'London' }],
    ['has passed', [canary(5)], { steps: [step(9, -1)] }],
    ['later than', [canary(5)], { steps: [step(9, 2), step(10, 1)] }],
    ['above the step', [canary(5)], { steps: [step(9, 1), step(8, 2)] }],
    ['only grows', [canary(50)], { steps: [step(9, 1)] }],
    ['only grows', [], { steps: [step(9, 0)] }],
    ['another hash', [canary(5)], { hash: 'unleash', steps: [step(9, 1)] }],
    ['draws anew', [flexible(5, { stickiness: 'random' })], { steps: [step(9, 1)] }],
    ['several rollouts', [canary(5), flexible(5)], { steps: [step(9, 1)] }],
    ['no enabled strategy 0', [staff], { strategy: 0, steps: [step(9, 1)] }],
  ])('is refused with "%s", and nothing changes', async (message, strategies, request) => {
    const set = await guidon.newSet({ flags: [on('f', ...strategies)] });
    expect((await set.put(RAMP, request)).body.message).toContain(message);
    expect((await set.stored()).revision).toBe(1);
  });

  test("with Unleash's hash gives Unleash's own SDK the same users at each step", async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    await set.put(RAMP, { hash: 'unleash', steps: [step(5, 0), step(25, 1), step(100, 2)] });
    const sdk = await startUnleash({
      appName: 'ramp',
      url: `${guidon.url}/api/`,
      customHeaders: { authorization: await set.newKey('read') },
      disableMetrics: true,
      storageProvider: new InMemStorageProvider(),
    });
    onTestFinished(() => sdk.destroy());
    for (const time of [0, 1, 2].flatMap((hours) => [START + hours * HOUR - 1, START + hours * HOUR])) {
      const users = USERS.filter((userId) => sdk.isEnabled('f', { userId, currentTime: new Date(time) }));
      expect(users.map((user) => `${user} undefined`)).toEqual(await holders(set, time));
    }
  });

  test('holds while paused, and resumes without a jump', async () => {
    const set = await guidon.newSet({ flags: [on('f', canary(1))] });
    await set.put(RAMP, { steps: [step(5, 0), step(25, 1), step(100, 3)] });
    const held = await holders(set, START);
    await set.post(`${RAMP}/pause`);
    guidon.time.now = START + 10 * HOUR;
    expect(await holders(set, guidon.time.now)).toEqual(held);
    expect((await set.get(RAMP)).body.ramp).toMatchObject({ state: 'paused', percentage: 5 });

    const { body } = await set.post(`${RAMP}/resume`);
    expect(body.ramp).toMatchObject({ state: 'running', percentage: 25 });
    expect(body.ramp.steps.map(({ at }) => at)).toEqual([hour(0), hour(10), hour(12)]);
    expect(body.warnings).toHaveLength(1);
  });

  test('that is planned anew and then aborted leaves the flag as it was before', async () => {
    const set = await guidon.newSet({ flags: [on('f', { ...flexible(2), title: 'Public' }, staff)] });
    const before = await storedFlag(set, 'f');
    await set.put(RAMP, { steps: [step(5, 0), step(25, 2)] });
    guidon.time.now = START + HOUR;
    const { ramp } = (await set.put(RAMP, { steps: [step(10, 3), step(50, 4)] })).body;
    expect([ramp.from, ...ramp.steps.map(({ percentage }) => percentage)]).toEqual([2, 5, 10, 50]);
    expect((await set.post(`${RAMP}/abort`)).body.percentage).toBe(2);
    expect(await storedFlag(set, 'f')).toEqual(before);
    expect((await set.post(`${RAMP}/abort`)).body.code).toBe('ramp_not_found');
  });

  test('on a flag that was off starts from nobody', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f', strategies: [canary(80)] }] });
    await set.put(RAMP, { steps: [step(5, 1)] });
    expect(await holders(set, START)).toEqual([]);
  });
});

describe('a rollout', () => {
  test('changes the percentage and nothing else', async () => {
    const strategies = (percentage) => [staff, { ...flexible(percentage), constraints: among('u1') }];
    const set = await guidon.newSet({ flags: [on('f', ...strategies(5))] });
    await set.put(ROLLOUT, { percentage: 30 });
    expect(await storedFlag(set, 'f')).toEqual(flagSchema.parse(on('f', ...strategies(30))));
    expect((await set.put(ROLLOUT, { percentage: 30 })).body.committed).toBe(false);
  });

  test('goes beside targeting rules, and turns the flag on unless told not to', async () => {
    const set = await guidon.newSet({
      flags: [{ name: 'f', strategies: [{ name: 'default', constraints: among('a') }] }],
    });
    expect((await set.put(ROLLOUT, { percentage: 10, enable: false })).body.enabled).toBe(false);
    const { body } = await set.put(ROLLOUT, { percentage: 10 });
    expect(body).toMatchObject({ enabled: true, warnings: [expect.stringContaining('other strategies')] });
    expect((await storedFlag(set, 'f')).strategies).toMatchObject([{ name: 'default' }, canary(10)]);
  });

  test("keeps users' variants when it takes over from a strategy for everybody", async () => {
    const variants = ['x', 'y'].map((name) => ({ name, weight: 500 }));
    const set = await guidon.newSet({ flags: [on('f', { name: 'default', variants })] });
    const before = await holders(set, START);
    await set.put(ROLLOUT, { percentage: 100, hash: 'unleash' });
    expect(await holders(set, START)).toEqual(before);
  });

  test('ends a ramp, and says so', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    await set.put(RAMP, { steps: [step(50, 0), step(100, 1)] });
    expect(rolloutOf(await storedFlag(set, 'f'), START)).toEqual({ percentage: 50, editable: false, obstacle: 'ramp' });
    expect((await set.put(ROLLOUT, { percentage: 0 })).body.warnings).toEqual([
      expect.stringContaining('ends the ramp'),
    ]);
    expect(await holders(set, START + HOUR)).toEqual([]);
  });

  test('is refused for a fraction, and for a flag that is unknown or archived', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f', archived: true }] });
    expect((await set.put(ROLLOUT, { percentage: 0.1 })).body.message).toContain('whole number');
    expect((await set.put(ROLLOUT, { percentage: 1 })).body.message).toContain('Revive it');
    expect((await set.put('/api/admin/features/g/rollout', { percentage: 1 })).status).toBe(404);
  });

  test.each([
    [[], { percentage: 100, editable: true }],
    [[staff], { percentage: 0, editable: true }],
    [[{ ...canary(90), constraints: among('a') }, flexible(20)], { percentage: 20, editable: true }],
    [[canary(10), flexible(20)], { percentage: 20, editable: false, obstacle: 'several' }],
  ])('of %j reads as %j', (strategies, rollout) => {
    expect(rolloutOf(flagSchema.parse(on('f', ...strategies)), START)).toEqual(rollout);
  });
});
