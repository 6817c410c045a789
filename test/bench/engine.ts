import assert from 'node:assert/strict';
import { compileSet, evaluate } from '../../lib/engine/index.ts';
import { emptySet } from '../../lib/model/content.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { type Figure, inTurns, millisecondsOf, shown } from './figures.ts';
import { offlineSdk } from './sdk.ts';
import { recordedFlags } from './servers.ts';

const USERS = 1000;

export function recordedContent(count: number) {
  const content = emptySet();
  for (const flag of recordedFlags(count)) content.flags.set(flag.name, flagSchema.parse(flag));
  return content;
}

/** The engine also picks each variant, which the SDK's `isEnabled` is not asked for. */
export async function* engineFigures(): AsyncGenerator<Figure> {
  const set = compileSet(recordedContent(500), 'UTC');
  const sdk = await offlineSdk(recordedFlags());
  const ours = (userId) =>
    evaluate(set, set.flags, { context: { userId, appName: 'bench' }, now: Date.now() }, assert.fail);
  const theirs = (userId) => set.flags.map(({ name }) => sdk.isEnabled(name, { userId }));
  for (let user = 0; user < 100; user++)
    assert.deepEqual(
      ours(`${user}`).map(({ on }) => on),
      theirs(`${user}`),
    );

  let users = 0;
  const time = (decide) => () =>
    millisecondsOf(() => {
      for (let done = 0; done < USERS; done++) decide(`user-${users++}`);
    });
  const [own, other] = (await inTurns(9, time(ours), time(theirs))).map((ms) => (ms * 1000) / USERS);
  const detail = `${shown(own)} µs; \`unleash-client\` ${shown(other)} µs`;
  yield { measure: 'engine, 500 flags for one user', detail, value: other / own, unit: '×', atLeast: 5 };
}
