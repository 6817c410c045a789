import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allRoutes } from '../../lambdas/routes.ts';
import { pinsOf } from '../../lib/access/pins.ts';
import { compileSet, evaluate } from '../../lib/engine/index.ts';
import { useGuidon } from '../support/guidon.ts';
import { START, USERS } from './edits.ts';
import { document, REQUESTS, SCHEDULED } from './random-edits.ts';

const guidon = useGuidon();
const SEED = Number(process.env.GUIDON_FUZZ_SEED ?? 10);
const ROUNDS = 20 * Number(process.env.GUIDON_FUZZ_SCALE ?? 1);

/** These change no set's rules: they make or remove a key, an alias or a whole set. */
const OUTSIDE_SETS = ['createSet', 'deleteSet', 'createAlias', 'deleteAlias', 'createKey', 'revokeKey'];
const OF_VERDICTS = [
  'targeting_lost',
  'users_move',
  'variants_move',
  'step_scheduled',
  'dependent_off',
  'dependent_on',
  'hours_shift',
];

const HOUR = 3_600_000;
const TIMES = [
  START,
  START + 2 * HOUR,
  START + 14 * HOUR,
  ...SCHEDULED.flatMap((time) => [time, time + 1, time + 22 * HOUR]),
].filter((time) => time >= START);
const CONTEXTS = [
  ...USERS.slice(0, 60).map((userId, n) => ({
    userId,
    sessionId: `s${n}`,
    properties: { plan: ['pro', 'free', 'other'][n % 3] },
  })),
  ...['u1', 'u2', 'u3'].flatMap((userId) =>
    ['pro', 'free'].flatMap((plan) =>
      ['1', '2', '3', '4', '5'].map((sessionId) => ({ userId, sessionId, properties: { plan } })),
    ),
  ),
  { sessionId: 's1' },
  {},
];
/** Stands in for the sandbox. Each of the two scripts takes a few users of its own. */
const runScript = async ({ script }, { id = '' }) => ({ on: id.endsWith(script.includes('{ yes()') ? '4' : '7') });

/** What each sampled caller gets of each flag: plain callers, those of the alias, and those who send the toggle header. */
async function sample(set): Promise<Map<string, string>> {
  const [{ content }, { content: catalog }] = await Promise.all([
    set.stored(),
    guidon.services.store.catalog.log.load(),
  ]);
  const compiled = compileSet(content, catalog.sets.get(set.name).timeZone);
  const asked = compiled.requestToggles.filter(({ definition }) => definition.requestToggle.overridable);
  const ways = [
    undefined,
    pinsOf(catalog.aliases.get(`${set.name}-link`), content),
    new Map(asked.map(({ name }) => [name, { on: true, source: 'header' }])),
  ];
  const got = new Map<string, string>();
  for (const [way, overrides] of ways.entries()) {
    for (const now of TIMES) {
      for (const [caller, context] of CONTEXTS.slice(way === 0 ? 0 : 50, way === 0 ? undefined : 65).entries()) {
        const pending = evaluate(compiled, compiled.flags, { context, now, overrides, random: () => 0.4 }, runScript);
        for (const { name, on, variant, version } of Array.isArray(pending) ? pending : await pending) {
          if (on)
            got.set(
              name,
              `${got.get(name) ?? ''}${way} ${now} ${caller} ${variant?.name} ${variant?.payload?.value} ${version};`,
            );
        }
      }
    }
  }
  return got;
}

async function send(set, source, operation: string, { params = {}, query = {}, body }) {
  const { method, path } = allRoutes.find((route) => route.operation === operation);
  const filled = path.replace(/\{(\w+)\}/g, (_, name) => params[name] ?? set.name);
  if (operation === 'promoteFlags') {
    const request = { ...body, source: source.name };
    body = { ...request, preview: (await set.post('/api/admin/diff', request)).body.preview ?? '' };
  }
  return set.request(method, `${filled}?${new URLSearchParams(query)}`, { body, headers: { 'if-match': '*' } });
}

test('every route that writes is either edited at random here, or changes no rule', () => {
  const writes = allRoutes.filter(({ writes }) => writes).map(({ operation }) => operation);
  expect(writes.sort()).toEqual([...Object.keys(REQUESTS), ...OUTSIDE_SETS].sort());
});

test('every flag that changes for somebody is in the reach, and no warning tells of a change that is none', async () => {
  guidon.time.now = START;
  const [succeeded, warned] = [new Set<string>(), new Set<string>()];
  const operations = Object.keys(REQUESTS);
  // Each round takes every route once, in an order of its own, and the routes that rewrite rules more often.
  const busy = Array(3).fill(['updateFlag', 'applyDocument', 'setRollout', 'startRamp']).flat();
  const order = fc.shuffledSubarray([...operations, ...busy], { minLength: operations.length + busy.length });
  const edits = order.chain((all) =>
    fc.tuple(...all.map((operation) => fc.tuple(fc.constant(operation), REQUESTS[operation]))),
  );

  for (const [first, other, round] of fc.sample(fc.tuple(document, document, edits), {
    seed: SEED,
    numRuns: ROUNDS,
    unbiased: true,
  })) {
    const [set, source] = [await guidon.newSet(), await guidon.newSet()];
    await set.post('/api/admin/state/import', first);
    await source.post('/api/admin/state/import', other);
    await set.post(`/set/${set.name}/aliases`, { alias_id: `${set.name}-link`, overrides: { a: true, c: false } });
    let before = await sample(set);
    for (const [operation, request] of round) {
      const was = [...(await set.stored()).content.flags.values()];
      const { status, headers, body } = await send(set, source, operation, request);
      const after = await sample(set);
      const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
        (name) => before.get(name) !== after.get(name),
      );
      const story = JSON.stringify({
        operation,
        request,
        status,
        was,
        findings: body?.findings,
        warning: headers.get('x-warning'),
      });

      const { flags } = JSON.parse(headers.get('x-reach') ?? '{"flags": []}');
      expect(
        changed.filter((name) => !flags.includes(name)),
        story,
      ).toEqual([]);
      if (body?.reach)
        expect(
          body.reach.map(({ name }) => name),
          story,
        ).toEqual(flags);
      const codes = (headers.get('x-warning-codes')?.split(', ') ?? []).filter((code) => OF_VERDICTS.includes(code));
      if (changed.length === 0) expect(codes, story).toEqual([]);
      const claimed = (body?.findings ?? []).filter(({ code }) => OF_VERDICTS.includes(code));
      expect(
        claimed.filter(({ subject }) => !changed.includes(subject.name)),
        story,
      ).toEqual([]);

      if (status < 300) succeeded.add(operation);
      for (const code of codes) warned.add(code);
      before = after;
    }
  }
  expect(operations.filter((operation) => !succeeded.has(operation))).toEqual([]);
  expect(warned.size).toBeGreaterThan(4);
}, 600_000);
