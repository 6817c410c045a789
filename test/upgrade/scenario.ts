import { noise } from '../store/writing.ts';

// What a team did with release 0487377. Only that release ever runs this: see make-fixtures.ts.

export const HOUR = 3_600_000;
export const START = Date.parse('2026-11-02T08:00:00Z');
/** When the last write was made. */
export const END = START + 30 * HOUR;
export const SECRETS = { root: 'root-secret-for-tests', app: 'app-secret', ci: 'ci-secret', gone: 'revoked-secret' };

const F = '/api/admin/features';
const at = (hours: number) => new Date(START + hours * HOUR).toISOString();
const rule = (name: string, parameters = {}, more = {}) => ({ name, parameters, ...more });
const on = (name: string, strategies: object[], more = {}) => ({ name, enabled: true, strategies, ...more });
const where = (...constraints: object[]) => rule('default', {}, { constraints });
const users = (count: number) => Array.from({ length: count }, (_, index) => `user-${index * 3}`).join();
const isPro = { contextName: 'plan', operator: 'IN', values: ['pro'] };
const colours = [
  { name: 'blue', weight: 300, payload: { type: 'json', value: '{"hex":"#00f"}' } },
  { name: 'green', weight: 700, overrides: [{ contextName: 'userId', values: ['user-1'] }] },
];
const script = (test: string) => ({
  type: 'javascript',
  script: `function enabled(context, enabled, disabled) { return ${test} ? enabled() : disabled(); }`,
});

const SHOP = {
  guidon: 1,
  tagTypes: [{ name: 'team', description: 'Who owns it', color: '#336699' }],
  segments: [
    { id: 1, name: 'pro', constraints: [isPro] },
    { id: 2, name: 'testers', constraints: [{ contextName: 'userId', operator: 'IN', values: users(20).split(',') }] },
  ],
  scripts: [{ id: 'odd', name: 'Odd ids', source: script('/[13579]$/.test(context.userId)') }],
  features: [
    on('everybody', [], { description: 'Zoë’s "quoted"\nsecond line', tags: [{ type: 'team', value: 'web' }] }),
    { name: 'off', type: 'kill-switch', project: 'payments', stale: true, expiresAt: at(100) },
    on('listed', [rule('userWithId', { userIds: users(12) })]),
    on('listed-early', [rule('ActiveForUserWithId', { userIdList: users(7) })]),
    on('office', [rule('remoteAddress', { IPs: '10.0.0.0/28,10.0.0.40' })]),
    on('host', [rule('applicationHostname', { hostNames: 'web-1' })]),
    on('flexible', [rule('flexibleRollout', { rollout: '40', groupId: 'flexible', stickiness: 'default' })]),
    on('by-session', [rule('flexibleRollout', { rollout: 55, groupId: 'cart', stickiness: 'sessionId' })]),
    on('groupless', [rule('flexibleRollout', { rollout: 50 })]),
    on('groupless-too', [rule('flexibleRollout', { rollout: 50 }, { variants: colours })]),
    on('groupless-user', [rule('gradualRolloutUserId', { percentage: 35 })]),
    on('gradual-user', [rule('gradualRolloutUserId', { percentage: '35', groupId: 'gradual' })]),
    on('gradual-session', [rule('gradualRolloutSessionId', { percentage: 65, groupId: 'gradual' })]),
    on('random-all', [rule('gradualRolloutRandom', { percentage: 100 })]),
    on('random-none', [rule('GradualRolloutRandom', { percentage: 0 })]),
    on('canary', [rule('canary', { percentage: 30, salt: 'pepper' })]),
    on('canary-fraction', [rule('canary', { percentage: 12.5 })]),
    on('izanami:share', [rule('izanamiPercentage', { percentage: 45 })]),
    on('released', [rule('releaseDate', { at: at(48) })]),
    on('sale', [rule('dateRange', { from: at(40), to: at(80) })]),
    on('office-hours', [rule('hourRange', { start: '9:00', end: '17:00' })]),
    on('scripted', [rule('script', script("context.userId < 'user-3'"))]),
    on('shared-script', [rule('globalScript', { ref: 'odd' })]),
    on('custom', [rule('byTenant', { limit: 5 }), rule('userWithId', { userIds: 'user-2' })]),
    on('half-disabled', [rule('default', {}, { disabled: true }), rule('canary', { percentage: 10 })]),
    on('in-segments', [rule('default', {}, { title: 'Paying testers', segments: [1, 2] })]),
    on('constrained', [
      where(isPro, { contextName: 'age', operator: 'NUM_GTE', value: '30' }),
      where({ contextName: 'version', operator: 'SEMVER_LT', value: '1.2.0' }, { ...isPro, inverted: true }),
      where({ contextName: 'userId', operator: 'STR_STARTS_WITH', values: ['USER-5'], caseInsensitive: true }),
      where({ contextName: 'userId', operator: 'REGEX', value: '^user-4[0-3]$' }),
      where({ contextName: 'remoteAddress', operator: 'IN_CIDR', values: ['10.0.0.32/30'] }),
    ]),
    on('from-a-date', [where({ contextName: 'currentTime', operator: 'DATE_AFTER', value: at(60) })]),
    on('colour', [], { variants: colours, valueType: 'object' }),
    on('colour-by-rule', [rule('default', {}, { variants: colours })]),
    on('child', [], { dependencies: [{ feature: 'colour', variants: ['blue'] }] }),
    on('contrary', [], { dependencies: [{ feature: 'canary', enabled: false }] }),
    on('versioned', [], { requestToggle: { versions: 3, defaultVersion: 2, overridable: true } }),
    on('retired', []),
  ],
};

const steps = (...pairs: [number, number?][]) =>
  pairs.map(([percentage, hours]) => ({ percentage, at: hours === undefined ? 'now' : at(hours) }));
const LONG = steps([10], [30, 24], [60, 48], [100, 96]);

export const RAMPS = {
  'running-canary': { steps: LONG },
  'running-unleash': { steps: LONG, hash: 'unleash' },
  'paused-canary': { steps: LONG },
  'paused-unleash': { steps: LONG, hash: 'unleash' },
  'finished-canary': { steps: steps([20], [70, 2]) },
  'finished-unleash': { steps: steps([20], [100, 2]), hash: 'unleash' },
  'was-off': { steps: LONG },
  'rollout-disabled': { steps: LONG },
  groupless: { steps: LONG },
  targeted: { steps: LONG, strategy: 1 },
  'with-variants': { steps: LONG },
};

const RAMPED = {
  'was-off': { strategies: [rule('canary', { percentage: 40 })] },
  groupless: on('groupless', [rule('flexibleRollout', { rollout: 5 })]),
  targeted: on('targeted', [
    rule('userWithId', { userIds: users(4) }),
    rule('canary', { percentage: 5 }, { constraints: [isPro] }),
  ]),
  'with-variants': on('with-variants', [rule('flexibleRollout', { rollout: 5, groupId: 'v' }, { variants: colours })]),
};

/** `send(method, path, body, set)` makes a request that must succeed. `restart` stops and starts the server. */
export async function playScenario({ send, time, restart }) {
  time.now = START;
  await send('POST', '/set', { channelSet: 'shop', timeZone: 'Europe/Paris' });
  await send('POST', '/set', { channelSet: 'ramps', public: true });
  for (const channelSet of ['large', 'deleted']) await send('POST', '/set', { channelSet });
  await send('POST', '/api/admin/keys', { name: 'app', role: 'evaluate', sets: ['shop'], secret: SECRETS.app });
  await send('POST', '/api/admin/keys', { name: 'ci', role: 'write', secret: SECRETS.ci, expiresAt: at(200) });
  await send('POST', '/api/admin/keys', { name: 'gone', role: 'admin', secret: SECRETS.gone });

  // One commit in gzip, and one in parts.
  await send('POST', '/api/admin/state/import', SHOP, 'shop');
  const ballast = ['a', 'b'].map((name) => on(name, [], { description: noise(240_000, name) }));
  await send('POST', '/api/admin/state/import', { guidon: 1, features: ballast }, 'large');
  await send('POST', F, on('c', [rule('canary', { percentage: 50 })]), 'large');
  await send('POST', F, { name: 'lost' }, 'deleted');

  for (const [name, ramp] of Object.entries(RAMPS)) {
    await send('POST', F, { name, ...RAMPED[name] }, 'ramps');
    await send('PUT', `${F}/${name}/ramp`, ramp, 'ramps');
  }
  await restart();

  time.now = START + 26 * HOUR;
  for (const name of ['paused-canary', 'paused-unleash']) await send('POST', `${F}/${name}/ramp/pause`, {}, 'ramps');
  const [rollout, ...later] = (await send('GET', `${F}/rollout-disabled`, undefined, 'ramps')).strategies;
  await send('PUT', `${F}/rollout-disabled`, { strategies: [{ ...rollout, disabled: true }, ...later] }, 'ramps');

  for (let turn = 0; turn < 16; turn++) {
    time.now += 60_000;
    await send('POST', `${F}/off/toggle`, undefined, 'shop');
  }
  await send('PUT', '/api/admin/segments/2', { ...SHOP.segments[1], description: 'Volunteers' }, 'shop');
  await send('DELETE', `${F}/retired`, undefined, 'shop');
  await send(
    'POST',
    '/api/features',
    { id: 'izanami:plain', enabled: true, activationStrategy: 'NO_STRATEGY' },
    'shop',
  );
  await send('POST', F, on('first', [rule('canary', { percentage: 20 })]), 'default');

  await send('POST', '/set/shop/aliases', { alias_id: 'preview', overrides: { off: true, everybody: false } });
  await send('POST', '/set/ramps/aliases', { alias_id: 'short-lived', expiresAt: at(50) });
  await send('DELETE', '/api/admin/keys/gone');
  await send('DELETE', '/set/deleted');
  for (const isPublic of [true, false, true, false]) await send('PATCH', '/set/shop', { public: isPublic });

  for (const hours of [27, 28, 28, 30]) {
    time.now = START + hours * HOUR;
    const toggles = { colour: { yes: hours, no: 0, variants: { blue: 7, green: hours - 7 } }, off: { no: 3 } };
    await send('POST', '/api/client/metrics', { bucket: { toggles } }, 'shop');
  }
}
