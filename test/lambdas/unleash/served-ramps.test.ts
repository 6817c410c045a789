import { beforeEach, expect, test } from 'vitest';
import { NOON } from '../../support/arbitrary-flags.ts';
import { useGuidon } from '../../support/guidon.ts';
import { connectSdk } from '../../support/unleash-sdk.ts';

const guidon = useGuidon({ demo: false });
const FEATURES = '/api/client/features';
const HOUR = 3_600_000;
const END = NOON + 3 * HOUR;

beforeEach(() => {
  guidon.time.now = NOON;
});

/** From 10% to 50% in three hours. */
function rampedSet(stickiness = 'default') {
  const steps = [20, 30, 50].map((percentage, index) => ({
    percentage,
    at: new Date(NOON + (index + 1) * HOUR).toISOString(),
  }));
  const strategy = {
    name: 'flexibleRollout',
    parameters: { rollout: '10', stickiness, groupId: 'f' },
    ramp: { steps },
  };
  return guidon.newSet({ flags: [{ name: 'f', enabled: true, strategies: [strategy] }] });
}

const percentages = ({ strategies }) => strategies.map(({ parameters }) => parameters.rollout);

test.each([FEATURES, `${FEATURES}?namePrefix=f`, `${FEATURES}/f`])(
  '%s and its ETag change when a ramp ends',
  async (path) => {
    const set = await rampedSet();
    const poll = (since?) => set.get(path, { headers: since && { 'If-None-Match': since.headers.get('etag') } });
    const running = await poll();
    expect(percentages(running.body.features?.[0] ?? running.body)).toEqual(['10', '20', '30', '50']);
    guidon.time.now = END - 1;
    expect((await poll(running)).status).toBe(304);
    guidon.time.now = END;
    const finished = await poll(running);
    expect((finished.body.features?.[0] ?? finished.body).strategies).toEqual([
      { name: 'flexibleRollout', parameters: { rollout: '50', stickiness: 'default', groupId: 'f' } },
    ]);
    expect((await poll(finished)).status).toBe(304);
    guidon.time.now = END - 1;
    expect((await poll(finished)).text).toBe(running.text);
  },
);

test('an SDK draws once for a caller with no id, as exactly one step holds at any instant', async () => {
  const sdk = await connectSdk(guidon.url, (await rampedSet()).name);
  const { strategies } = sdk.getFeatureToggleDefinition('f');
  const holds = ({ operator, value }, time) =>
    operator === 'DATE_AFTER' ? time > Date.parse(value) : time < Date.parse(value);
  const holding = (time) =>
    percentages({ strategies: strategies.filter(({ constraints }) => constraints.every((each) => holds(each, time))) });
  expect([NOON, NOON + HOUR - 1, NOON + HOUR, END - 1, END].map(holding)).toEqual([
    ['10'],
    ['10'],
    ['20'],
    ['30'],
    ['50'],
  ]);
  // A draw for each step would give 75%. 400 is eleven standard deviations.
  const passed = Array.from({ length: 5000 }).filter(() => sdk.isEnabled('f', { currentTime: new Date(END) }));
  expect(Math.abs(passed.length - 2500)).toBeLessThan(400);
});

test('writing back a ramp changes nothing, whether it was read before or after its end', async () => {
  const set = await rampedSet();
  const before = await set.stored();
  const running = await set.get(`${FEATURES}/f`);
  guidon.time.now = END;
  for (const { body } of [running, await set.get(`${FEATURES}/f`)]) {
    expect((await set.put('/api/admin/features/f', body)).status).toBe(200);
    expect((await set.post('/api/admin/state/import', { version: 1, features: [body] })).status).toBe(202);
  }
  expect((await set.stored()).revision).toBe(before.revision);
});

test('the plain rollout is no echo while the ramp runs', async () => {
  const set = await rampedSet();
  const { body } = await set.get(`${FEATURES}/f`);
  const strategies = [{ name: 'flexibleRollout', parameters: body.strategies[3].parameters }];
  expect(percentages((await set.put('/api/admin/features/f', { ...body, strategies })).body)).toEqual(['50']);
});

test.each(['default', 'userId'])(
  'a ramp that sticks to %s is still one when a client answer is imported elsewhere',
  async (stickiness) => {
    const [set, copy] = [await rampedSet(stickiness), await guidon.newSet()];
    await copy.post('/api/admin/state/import', (await set.get(FEATURES)).body);
    const strategiesOf = async (each) => (await each.stored()).content.flags.get('f').strategies;
    expect(await strategiesOf(copy)).toEqual(await strategiesOf(set));
  },
);
