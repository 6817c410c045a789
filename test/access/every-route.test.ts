import { beforeAll, describe, expect, it } from 'vitest';
import { allRoutes } from '../../lambdas/routes.ts';
import { ROLES } from '../../lib/access/roles.ts';
import { useGuidon } from '../support/guidon.ts';

/** Who may call what, stated apart from the contracts. The first line that fits a route decides. */
const RULES: [RegExp, string][] = [
  [/^GET \/(health|api\/_health|openapi\.json|console.*)$/, 'anyone'],
  [/^GET \/(sets|alias\/\{alias_id\}|set\/\{set_id\}\/(features|aliases))$|\/evaluate$/, 'open'],
  [/ \/(api\/frontend|ofrep|api\/tree|api\/admin\/me)|\/features\/(.*\/check|_checks)$/, 'evaluate'],
  [/ \/api\/admin\/(keys|store)|^POST \/set$|^(PATCH|DELETE) \/set\/\{set_id\}$/, 'admin'],
  [/^GET | \/api\/client\/|\/(explain|validate|diff)(\/|$)/, 'read'],
  [/./, 'write'],
];

const guidon = useGuidon({ demo: false });
const keys = {};
let set: Awaited<ReturnType<typeof guidon.newSet>>;
let alias: string;

const SECRETS = ['secret-user', 'secret-value', 'secret-segment-member', 'secret-script', 'secret-operator'];

beforeAll(async () => {
  const strategies = [
    { name: 'userWithId', parameters: { userIds: 'secret-user' } },
    { name: 'default', constraints: [{ contextName: 'plan', operator: 'IN', values: ['secret-value'] }] },
    { name: 'default', constraints: [{ contextName: 'plan', operator: 'secret-operator', values: [] }] },
    { name: 'default', segments: [1] },
    { name: 'script', parameters: { type: 'javascript', script: 'function enabled() { throw "secret-script" }' } },
  ];
  const variants = [{ name: 'a', weight: 1000, overrides: [{ contextName: 'userId', values: ['secret-user'] }] }];
  set = await guidon.newSet({
    flags: [
      { name: 'x', enabled: true, strategies },
      { name: 'list', enabled: true, strategies: strategies.slice(0, 1) },
      { name: 'script', enabled: true, strategies: strategies.slice(-1) },
      { name: 'on', enabled: true, variants },
    ],
  });
  const constraints = [{ contextName: 'userId', operator: 'IN', values: ['secret-segment-member'] }];
  await set.edit((draft) => void draft.segments.set('1', { id: 1, name: 'beta', description: '', constraints }));
  for (const role of ROLES) keys[role] = await set.newKey(role);
  keys.other = await guidon.newKey('admin', ['another-set']);
  alias = (await guidon.post(`/set/${set.name}/aliases`)).body.alias_id;
});

function send({ method, path }, key: string | null, { setId = set.name, flag = 'missing' } = {}) {
  const filled = path
    .replace('{set_id}', setId)
    .replace('{alias_id}', method === 'GET' ? alias : 'missing')
    .replace(/\{\w+\}/g, flag);
  const body = method === 'GET' || method === 'DELETE' ? undefined : path.startsWith('/ofrep') ? { context: {} } : {};
  return guidon.request(method, filled, { key, set: setId, body });
}

/** Unlike `it.runIf`, it does not count a test that does not apply as a skipped one. */
const itIf = (applies: boolean) => (applies ? it : () => {});
const withoutRequestId = ({ text }) => text.replace(/"id":"[\w-]+"/, '');
const isTurnedAway = ({ status, text }) => status === 401 || status === 403 || text.includes('no set or alias');

describe.each(allRoutes.map((route) => [`${route.method} ${route.path}`, route]))('%s', (title, route) => {
  const [, who] = RULES.find(([pattern]) => pattern.test(title));
  const isAboutThePrivateSet = route.aboutSet && !title.includes('{alias_id}');
  const lowest = ROLES.includes(who) ? ROLES.indexOf(who) : 0;

  it(`is for: ${who}`, async () => {
    const [noKey, badKey, otherSets] = [
      await send(route, null),
      await send(route, 'wrong'),
      await send(route, keys.other),
    ];
    if (who === 'anyone') {
      expect([noKey, badKey, otherSets].map(isTurnedAway)).toEqual([false, false, false]);
    } else {
      expect(noKey.status).toBe(who !== 'open' ? 401 : isAboutThePrivateSet ? 404 : 200);
      expect(badKey.status).toBe(401);
      expect(isTurnedAway(otherSets)).toBe(isAboutThePrivateSet);
    }
    for (const [rank, role] of ROLES.entries()) {
      const answer = await send(route, keys[role]);
      if (rank < lowest) expect([role, answer.status]).toEqual([role, 403]);
      else expect([role, isTurnedAway(answer)]).toEqual([role, false]);
    }
  });

  itIf(isAboutThePrivateSet)('answers for a set out of reach as for a missing one', async () => {
    const missingName = 'x'.repeat(set.name.length);
    for (const key of [null, keys.other]) {
      const [existing, missing] = [await send(route, key), await send(route, key, { setId: missingName })];
      expect(existing.status).toBe(missing.status);
      expect(withoutRequestId(existing).replaceAll(set.name, missingName)).toBe(withoutRequestId(missing));
      expect([...existing.headers.keys()]).toEqual([...missing.headers.keys()]);
    }
  });

  itIf(route.aboutSet)("through an alias, allows no write and never shows the set's name", async () => {
    for (const key of [null, keys.other]) {
      const answer = await send(route, key, { setId: alias, flag: 'x' });
      expect(answer.text + JSON.stringify([...answer.headers])).not.toContain(set.name);
      expect(answer.status === 200).toBe(who === 'open' && !title.endsWith('/aliases'));
    }
    if (route.writes) expect((await send(route, keys.admin, { setId: alias })).status).toBe(403);
  });

  itIf(lowest === 0)('shows an evaluate key no rule, user list or script', async () => {
    for (const flag of ['x', 'list', 'script', 'on']) {
      const answer = await send(route, keys.evaluate, { flag });
      const shown = answer.text + JSON.stringify([...answer.headers]);
      expect(SECRETS.filter((secret) => shown.includes(secret))).toEqual([]);
    }
  });
});
