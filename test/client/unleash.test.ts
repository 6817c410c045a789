import { once } from 'node:events';
import fc from 'fast-check';
import { InMemStorageProvider, Strategy, Unleash } from 'unleash-client';
import { expect, it, onTestFinished } from 'vitest';
import { guidonStrategies } from '../../lib/client/unleash.ts';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();

const hour = fc.constantFrom('0:00', '6:00', '9:05', '13:30', '22:00', '24:00', 'noon');
const percentage = fc.oneof(fc.nat(100), fc.constantFrom(0, 100, 99.5, 12.5, ' 50 ', '', 101, -1, 'half'));
const salt = fc.constantFrom('', 'pepper', 7);
const timeZone = fc.constantFrom('', 'UTC', 'Europe/London', 'Asia/Kathmandu', 'Nowhere/Land');
const ruleOf = (name: string, parameters: object, requiredKeys: string[]) =>
  fc.record({
    name: fc.constant(name),
    parameters: fc.record(parameters, { requiredKeys }),
    constraints: fc.subarray([{ contextName: 'plan', operator: 'IN', values: ['pro'] }]),
  });
const strategy = fc.oneof(
  ruleOf('canary', { percentage, salt }, ['percentage']),
  ruleOf('izanamiPercentage', { percentage }, ['percentage']),
  ruleOf('hourRange', { start: hour, end: hour, timeZone }, ['start', 'end']),
);
const question = fc.record({
  userId: fc.option(fc.string({ unit: 'grapheme' }), { nil: undefined }),
  plan: fc.constantFrom('pro', 'free'),
  at: fc.date({ min: new Date('2030-01-01'), max: new Date('2031-01-01'), noInvalidDate: true }),
});

it("makes unleash-client agree with our engine 15,000 times, in the set's own time zone too", async () => {
  const flags = fc
    .sample(strategy, { numRuns: 150, seed: 1 })
    .map((rule, index) => ({ name: `flag-${1000 + index}`, enabled: true, strategies: [rule] }));
  const set = await guidon.newSet({ flags, timeZone: 'America/New_York' });
  const unleash = new Unleash({
    appName: 'shop',
    url: `${guidon.url}/api`,
    customHeaders: { Authorization: await set.newKey('read') },
    storageProvider: new InMemStorageProvider(),
    disableMetrics: true,
    strategies: guidonStrategies(Strategy),
  });
  onTestFinished(() => unleash.destroy());
  await once(unleash, 'synchronized', { signal: AbortSignal.timeout(10_000) });

  for (const { userId, plan, at } of fc.sample(question, { numRuns: 100, seed: 2 })) {
    const context = { userId, properties: { plan } };
    const ours = (await set.post(`/set/${set.name}/evaluate`, { context, at })).body.features.map(({ name }) => name);
    const theirs = flags
      .map(({ name }) => name)
      .filter((name) => unleash.isEnabled(name, { ...context, currentTime: at }));
    expect(ours.length).toBeGreaterThan(0);
    expect(theirs).toEqual(ours);
  }
});
