import { expect, it } from 'vitest';
import { suggestedSteps } from '../../lib/console/release/ramp-steps.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { pauseRamp, rampRequestSchema, startRamp } from '../../lib/rollouts/ramp.ts';

const NOW = Date.parse('2030-07-01T00:00:00Z');
const atHalf = flagSchema.parse({
  name: 'f',
  enabled: true,
  strategies: [{ name: 'canary', parameters: { percentage: 50 } }],
});
const steps = [
  { percentage: 60, at: '2030-07-02T08:00:00Z' },
  { percentage: 90, at: '2030-07-03T08:00:30Z' },
];
const ramped = startRamp(atHalf, rampRequestSchema.parse({ steps }), {
  timeZone: 'UTC',
  now: NOW,
  hash: 'canary',
}).flag;

it("offers the steps to come on the zone's clock, and none earlier than it was", () => {
  expect(suggestedSteps(ramped, 'Europe/London', NOW)).toEqual([
    { percentage: 60, at: '2030-07-02T09:00' },
    { percentage: 90, at: '2030-07-03T09:01' },
  ]);
});

it('starts a missed step now, and moves the later ones with it', () => {
  expect(suggestedSteps(pauseRamp(ramped, NOW).flag, 'UTC', Date.parse('2030-07-10T08:00:00Z'))).toEqual([
    { percentage: 60, at: '' },
    { percentage: 90, at: '2030-07-11T08:01' },
  ]);
});

it.each([
  ['part of the way through a ramp', ramped, [50, 60, 90]],
  ['at a percentage', atHalf, [50, 100]],
  ['and never rolled out', flagSchema.parse({ name: 'f' }), [5, 25, 100]],
])('starts from where it was for a flag that is off %s', (_, flag, percentages) => {
  const offered = suggestedSteps({ ...flag, enabled: false }, 'UTC', NOW);
  expect(offered.map(({ percentage }) => percentage)).toEqual(percentages);
  expect(offered[0].at).toBe('');
});
