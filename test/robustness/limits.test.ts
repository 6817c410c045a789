import { describe, expect, it } from 'vitest';
import { allRoutes } from '../../lambdas/routes.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { useGuidon } from '../support/guidon.ts';
import { send, succeeds } from './examples.ts';
import { nested } from './mangling.ts';
import { times } from './samples.ts';

const guidon = useGuidon({ demo: false });

// Stated apart from LIMITS, so that a limit cannot move unnoticed.
const KB = 1024;
const MB = 1024 * KB;
const FLAGS = '/api/admin/features';
const IMPORT = '/api/admin/state/import';

const bytesOf = (value: unknown) => Buffer.byteLength(JSON.stringify(value));

/** What `make` gives for the text that brings it to this size. Limits count bytes, so most letters take two. */
function sized<T>(bytes: number, make: (text: string) => T): T {
  const room = bytes - bytesOf(make(''));
  return make('é'.repeat(room >> 1) + 'x'.repeat(room & 1));
}

const flagOf = (bytes: number, name = 'f') => sized(bytes, (description) => flagSchema.parse({ name, description }));
const withParameters = (parameters) => ({ name: 'f', strategies: [{ name: 'default', parameters }] });
const withPattern = (value: string) => ({
  name: 'f',
  strategies: [{ name: 'default', constraints: [{ contextName: 'a', operator: 'REGEX', value }] }],
});

function toDocument(bytes: number) {
  // The limit keeps 512 bytes for the export's own fields, and counts a comma for each flag.
  const features = times(16, (index) => flagOf(250 * KB, `f${index}`));
  return { guidon: 1, features: [...features, flagOf(bytes - 512 - 16 * 250 * KB - 17)] };
}

function togglesOf(bytes: number) {
  const requestToggle = { versions: 1, defaultVersion: 1, overridable: true };
  const names = [...times(40, (index) => `${index}`.padEnd(144, 'x')), 'x'.repeat(bytes - 40 * 150 - ':1=on'.length)];
  return { guidon: 1, features: names.map((name) => ({ name, requestToggle })) };
}

type Request = (set, size: number) => Promise<{ status: number; text: string; body }>;

const LIMITS: [name: string, most: number, status: number, code: string, request: Request][] = [
  ['a body', 4 * MB, 413, 'body_size_limit', (set, size) => set.post(FLAGS, '{"name":"f"}'.padEnd(size))],
  [
    "a frontend SDK's report",
    512 * KB,
    413,
    'body_size_limit',
    (set, size) => set.post('/api/frontend/client/metrics', '{}'.padEnd(size)),
  ],
  [
    'the flags of a set',
    10_000,
    413,
    'set_flags_limit',
    (set, size) => set.post(IMPORT, { features: times(size, (index) => ({ name: `f${index}`, archived: index < 9 })) }),
  ],
  ['a set', 4 * MB, 413, 'set_size_limit', (set, size) => set.post(IMPORT, toDocument(size))],
  ['a flag', 256 * KB, 413, 'flag_size_limit', (set, size) => set.post(FLAGS, flagOf(size))],
  [
    'a segment',
    MB,
    413,
    'segment_size_limit',
    (set, size) =>
      set.post(
        '/api/admin/segments',
        sized(size, (description) => ({ id: 1, name: 's', description, constraints: [] })),
      ),
  ],
  [
    'a global script',
    256 * KB,
    413,
    'script_size_limit',
    (set, size) =>
      set.post(
        '/api/scripts',
        sized(size, (script) => ({ id: 's', name: '', description: '', source: { type: 'kotlin', script } })),
      ),
  ],
  [
    'a context',
    32 * KB,
    413,
    'context_size_limit',
    (set, size) => set.post(`/set/${set.name}/evaluate`, { context: sized(size, (a) => ({ properties: { a } })) }),
  ],
  [
    "Izanami's context",
    32 * KB,
    413,
    'context_size_limit',
    (set, size) =>
      set.post(
        '/api/tree/features',
        sized(size, (id) => ({ id })),
      ),
  ],
  [
    'the body around a context',
    128 * KB,
    413,
    'context_size_limit',
    (set, size) => set.post('/api/frontend', '{}'.padEnd(size)),
  ],
  ['nesting', 32, 400, 'nesting_limit', (set, size) => set.post('/api/tree/features', nested(size))],
  ['nesting in parameters', 24, 400, 'nesting_limit', (set, size) => set.post(FLAGS, withParameters(nested(size)))],
  ['the list of request toggles', 6 * KB, 400, 'toggle_header_limit', (set, size) => set.post(IMPORT, togglesOf(size))],
  [
    "a pattern's counted repeats",
    20_000,
    400,
    'invalid_rule',
    (set, size) => set.post(FLAGS, withPattern(`${'a{1000}'.repeat(20)}[b{]{0,${size - 20 * 999 + 1}}`)),
  ],
  ["a flag's name", 200, 400, 'invalid_request', (set, size) => set.post(FLAGS, { name: '😀'.repeat(size) })],
  ['an id', 200, 400, 'invalid_request', (set, size) => set.post('/api/scripts', { id: 's'.repeat(size), source: '' })],
  ['a tag', 200, 400, 'invalid_request', (set, size) => set.post('/api/admin/tags', { value: 't'.repeat(size) })],
  ["a set's name", 100, 400, 'invalid_request', (set, size) => set.post('/set', { channelSet: 's'.repeat(size) })],
  [
    "an alias's name",
    100,
    400,
    'invalid_request',
    (set, size) => set.post(`/set/${set.name}/aliases`, { alias_id: 'a'.repeat(size) }),
  ],
  [
    "a key's name",
    100,
    400,
    'invalid_request',
    (set, size) => set.post('/api/admin/keys', { name: 'k'.repeat(size), role: 'read' }),
  ],
  [
    "a list of Izanami's patterns",
    100,
    400,
    'invalid_request',
    (set, size) => set.get(`/api/tree/features?pattern=${times(size, () => 'a*')}`),
  ],
];

describe('limits', () => {
  it.each(LIMITS)('%s may reach %d, and one more is %d %s', async (_, most, status, code, request) => {
    const set = await guidon.newSet();
    const above = await request(set, most + 1);
    expect([above.status, above.body.code]).toEqual([status, code]);
    expect((await set.stored()).revision).toBe(0);
    await succeeds(request(set, most));
  });

  it('refuses a set that could not be served, and takes it with one use of a segment less', async () => {
    const set = await guidon.newSet();
    const constraints = [{ contextName: 'userId', operator: 'IN', values: ['x'.repeat(1000 * KB)] }];
    const using = (count: number) => ({
      guidon: 1,
      segments: [{ id: 1, name: 'large', constraints }],
      features: times(count, (index) => ({ name: `f${index}`, strategies: [{ name: 'default', segments: [1] }] })),
    });
    expect(await set.post(IMPORT, using(7))).toMatchObject({ status: 413, body: { code: 'set_served_size_limit' } });
    await succeeds(set.post(IMPORT, using(6)));
    expect((await succeeds(set.get('/api/client/features'))).text.length).toBeGreaterThan(6000 * KB);
  });

  it('refuses a long body unread on every route that gives verdicts', async () => {
    const set = await guidon.newSet();
    const routes = allRoutes.filter(({ body, headers }) => body && headers?.includes('X-Knora-Feature-Toggles'));
    expect(routes.length).toBeGreaterThan(6);
    for (const route of routes.filter(({ writes }) => !writes)) {
      const answer = await send(set, route, { body: '['.repeat(MB) });
      expect([route.operation, answer.body.code]).toEqual([route.operation, 'context_size_limit']);
    }
  });
});
