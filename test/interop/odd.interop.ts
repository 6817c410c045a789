import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { dropIdleConnections, expectationsFor, faultsOfSdks, shortest } from './comparison.ts';
import { context, ODD_SEGMENT_IDS, oddFlag, oddSegment, pattern, sample } from './generated.ts';
import { serveVersion1 } from './sdks.ts';

const guidon = useGuidon({ demo: false });
const times = (length: number, make) => Array.from({ length }, (_, index) => make(index));

/** These flags go straight to the store, as no write would take some of them. */
async function stored(flags, segments = [], contexts = sample(context, 12)) {
  await dropIdleConnections();
  const set = await guidon.newSet({ flags });
  await set.edit((draft) => {
    for (const segment of segments) draft.segments.set(String(segment.id), { description: '', ...segment });
  });
  return expectationsFor(set, contexts);
}

test('no stored flag makes an SDK crash, refuse the answer, or turn on what is off', async () => {
  const sets = [];
  for (const salt of [40, 50]) {
    const parents = sample(oddFlag([]), 250, salt).map((flag, at) => ({
      ...flag,
      name: `${at % 9 ? 'p' : 'é"\\'}${at}`,
    }));
    const children = sample(oddFlag([...parents.map(({ name }) => name), 'c1']), 350, salt + 1);
    const segments = sample(oddSegment, 6, salt).map((segment, at) => ({ ...segment, id: ODD_SEGMENT_IDS[at] }));
    sets.push(
      await stored(
        [...parents, ...children.map((flag, at) => ({ ...flag, name: `c${at}` }))],
        segments,
        sample(context, 12, salt),
      ),
    );
  }
  const flags = sets.flatMap((set) => set.flags);
  expect(flags.filter(({ portable }) => !portable).length).toBeGreaterThan(600);
  expect(flags.filter(({ portable, portableReason }) => portable === Boolean(portableReason))).toEqual([]);
  expect(shortest(await faultsOfSdks(guidon.url, sets))).toEqual([]);
  expect(shortest(await faultsOfSdks(await serveVersion1(guidon), sets.slice(0, 1)))).toEqual([]);
});

test('a ramp that has finished gives the same answers as a plain rollout', async () => {
  const currentTime = '2031-01-01T00:00:00.000Z';
  guidon.time.now = Date.parse(currentTime);
  onTestFinished(() => void delete guidon.time.now);
  const ramped = sample(oddFlag([]), 900, 60).filter(({ strategies }) => strategies.some(({ ramp }) => ramp));
  const contexts = sample(context, 12).map((each) => ({ ...each, currentTime }));
  const set = await stored(
    ramped.map((flag, at) => ({ ...flag, name: `f${at}` })),
    [],
    contexts,
  );
  expect(set.flags.length).toBeGreaterThan(100);
  expect(shortest(await faultsOfSdks(guidon.url, [set]))).toEqual([]);
});

test('a dependency on a parent that SDKs misread never turns a flag on', async () => {
  const parents = sample(oddFlag([]), 250, 70).map((flag, at) => ({ ...flag, name: `${at % 5 ? 'p' : 'é'}${at}` }));
  const children = parents.flatMap(({ name: feature }) =>
    [{ enabled: false }, { variants: ['a'] }, { variants: ['b', 'disabled'] }].map((wish, at) => ({
      name: `${feature}-${at}`,
      enabled: true,
      dependencies: [{ feature, ...wish }],
    })),
  );
  expect(shortest(await faultsOfSdks(guidon.url, [await stored([...parents, ...children])]))).toEqual([]);
});

test('patterns match the same texts in every SDK', async () => {
  const flags = sample(fc.tuple(pattern, fc.boolean(), fc.boolean()), 600).map(
    ([value, inverted, caseInsensitive], at) => ({
      name: `f${at}`,
      enabled: true,
      strategies: [
        {
          name: 'default',
          constraints: [{ contextName: 'plan', operator: 'REGEX', value, inverted, caseInsensitive }],
        },
      ],
    }),
  );
  const contexts = new Map(sample(context, 300).map((each) => [each.properties.plan, each]));
  const set = await stored(flags, [], [...contexts.values()]);
  expect(set.flags.filter(({ portable }) => portable).length).toBeGreaterThan(450);
  expect(shortest(await faultsOfSdks(guidon.url, [set]))).toEqual([]);
});

test('the largest rules are run or are off, and crash nothing', async () => {
  const holds = { contextName: 'a', operator: 'NOT_IN', values: ['b'] };
  const flag = (name, ...strategies) => ({ name, enabled: true, strategies });
  const matching = (value) => ({
    name: 'default',
    constraints: [{ contextName: 'plan', operator: 'REGEX', value, inverted: true, caseInsensitive: true }],
  });
  const heavy = (count) => times(count, (at) => ({ name: `${at}`, weight: 1_000_000 }));
  const set = await stored(
    [
      flag('deepest', { name: 'default', constraints: times(1990, () => holds) }),
      flag('widest', ...times(1990, (at) => ({ name: 'userWithId', parameters: { userIds: `user-${at}` } }))),
      flag('too deep', { name: 'default', segments: [1, 2, 3] }),
      flag('heaviest', { name: 'default', variants: heavy(4294) }),
      flag('too heavy', { name: 'default', variants: heavy(4295) }),
      flag('most letters', matching('^\\pL{1,78}$')),
      flag('most of anything', matching(`^${'[^a]{0,999}'.repeat(4)}.{1,999}$`)),
      flag('most nested', matching(`${'(a|b'.repeat(50)}p${')*'.repeat(49)})r|o`)),
    ],
    times(3, (at) => ({ id: at + 1, name: `s${at}`, constraints: times(15_000, () => holds) })),
    sample(context, 6),
  );
  expect(set.flags.filter(({ portable }) => !portable).map(({ name }) => name)).toEqual(['too deep', 'too heavy']);
  expect(shortest(await faultsOfSdks(guidon.url, [set]))).toEqual([]);
});
