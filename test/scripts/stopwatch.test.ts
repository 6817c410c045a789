import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { findThreadClock, Stopwatch } from '../../lib/scripts/stopwatch.ts';

test.each([
  ['thread', findThreadClock()],
  ['process', undefined],
])('by the clock of the %s, running counts and waiting does not', async (_name, clock) => {
  const stopwatch = new Stopwatch(clock);
  await setTimeout(200);
  expect(stopwatch.exceeds(100)).toBe(false);

  const giveUp = Date.now() + 50_000;
  while (!stopwatch.exceeds(100) && Date.now() < giveUp);
  expect(stopwatch.elapsedMs()).toBeGreaterThan(100);
});
