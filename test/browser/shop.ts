const HOUR = 3_600_000;
const DAY = 24 * HOUR;

const rollout = (groupId: string, percentage: number) => ({
  name: 'flexibleRollout',
  parameters: { rollout: String(percentage), stickiness: 'default', groupId },
});
const tags = (...values: string[]) => values.map((value) => ({ type: 'simple', value }));

const FLAGS = [
  {
    name: 'checkout-one-page',
    description: 'Address, delivery and payment on a single page',
    enabled: true,
    tags: tags('checkout', 'web'),
    strategies: [
      { name: 'default', title: 'Staff first', segments: [1] },
      {
        ...rollout('checkout-one-page', 25),
        constraints: [{ contextName: 'country', operator: 'IN', values: ['GB', 'IE', 'FR'] }],
      },
    ],
    variants: [
      { name: 'compact', weight: 500, payload: { type: 'json', value: '{"columns": 1}' } },
      { name: 'roomy', weight: 500 },
    ],
  },
  { name: 'apple-pay', description: 'Apple Pay at the till', enabled: true, tags: tags('payments', 'ios') },
  { name: 'basket-suggestions', description: '“Goes well with” row under the basket', tags: tags('growth') },
  {
    name: 'black-friday-banner',
    description: 'Countdown on the home page',
    expiresAt: '2025-12-01T00:00:00Z',
    stale: true,
    tags: tags('marketing'),
  },
  {
    name: 'delivery-slots',
    description: 'Choose a one-hour delivery window',
    enabled: true,
    tags: tags('logistics'),
    strategies: [rollout('delivery-slots', 60), { name: 'userWithId', parameters: { userIds: 'ada,grace' } }],
  },
  {
    name: 'live-chat',
    description: 'Chat with support during office hours',
    enabled: true,
    tags: tags('support'),
    strategies: [{ name: 'hourRange', parameters: { start: '9:00', end: '17:30' } }],
  },
  { name: 'loyalty-points', description: 'Earn points on every order', strategies: [rollout('loyalty-points', 10)] },
  {
    name: 'payments-kill-switch',
    description: 'Turn off to stop taking cards',
    type: 'kill-switch',
    enabled: true,
    tags: tags('payments', 'on-call'),
  },
  {
    name: 'search-v2',
    description: 'Typo-tolerant search with instant results',
    enabled: true,
    tags: tags('search'),
    strategies: [rollout('search-v2', 50)],
    requestToggle: { versions: 2, defaultVersion: 1, overridable: true },
  },
  {
    name: 'wishlist-sharing',
    description: 'Send a wishlist by link',
    enabled: true,
    strategies: [rollout('wishlist-sharing', 80)],
  },
  { name: 'old-navigation', description: 'The menu before the redesign', archived: true },
];

/** Every view of the console, by its address, once `openShop` has filled the server. */
export const VIEWS = [
  ...['flags', 'flags/checkout-one-page', 'flags/search-v2', 'flags/basket-suggestions/ramp', 'flags/apple-pay/ramp'],
  ...[
    'flags/checkout-one-page/usage',
    'flags/delivery-slots/history',
    'flags/gone',
    'segments',
    'segments/1',
    'scripts',
  ],
  ...['scripts/paying', 'explain', 'explain?user=ada&flag=checkout-one-page&with.country=GB', 'history', 'promote'],
  ...['promote?from=shop-staging', 'aliases', 'archive', 'settings'],
]
  .map((view) => `sets/shop-production/${view}`)
  .concat('sets', 'keys', 'sets/default/flags', 'sets/missing/flags');

/** A week in the life of an online shop, written through the API, so that every view has something to show. */
export async function openShop(guidon) {
  const now = Date.now();
  async function send(method: string, path: string, body?: unknown, options = {}) {
    const answer = await guidon.request(method, path, { body, set: 'shop-production', ...options });
    if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.text}`);
    return answer.body;
  }
  const keyFor = async (name: string, role: string) =>
    (await send('POST', '/api/admin/keys', { name, role, sets: ['shop-*'] })).secret;

  guidon.time.now = now - 7 * DAY;
  const keys = { write: await keyFor('priya', 'write'), read: await keyFor('storefront', 'read') };
  const asPriya = { key: keys.write };
  for (const set of ['shop-production', 'shop-staging']) {
    await send('POST', '/set', { channelSet: set, timeZone: 'Europe/London' });
    const constraints = [{ contextName: 'email', operator: 'STR_ENDS_WITH', values: ['@shop.example'] }];
    await send(
      'POST',
      '/api/admin/segments',
      { name: 'Staff', description: 'Everybody who works here', constraints },
      { set },
    );
    const script =
      'function enabled(context, enabled, disabled) {\n  return context.orders > 0 ? enabled() : disabled();\n}';
    await send(
      'POST',
      '/api/scripts',
      { id: 'paying', description: 'Has ordered before', source: { script } },
      { set },
    );
    for (const flag of FLAGS) await send('POST', '/api/admin/features', flag, { set });
  }
  await send(
    'POST',
    '/api/admin/features',
    { name: 'gift-cards', description: 'Buy and redeem gift cards' },
    { set: 'shop-staging' },
  );
  await send('PUT', '/api/admin/features/search-v2/rollout', { percentage: 100 }, { set: 'shop-staging' });

  guidon.time.now = now - 3 * DAY;
  const steps = [
    [5, -3],
    [20, -1],
    [50, 2],
    [100, 5],
  ].map(([percentage, days]) => ({ percentage, at: new Date(now + days * DAY).toISOString() }));
  await send('PUT', '/api/admin/features/basket-suggestions/ramp', { steps, hash: 'unleash' }, asPriya);
  await send('POST', '/set/shop-production/aliases', { alias_id: 'board-update' });
  await send('POST', '/set/shop-production/aliases', {
    overrides: { 'loyalty-points': true },
    expiresAt: new Date(now + 9 * DAY).toISOString(),
  });

  for (let hoursAgo = 23; hoursAgo >= 0; hoursAgo--) {
    guidon.time.now = now - hoursAgo * HOUR;
    const checks = Math.round(5000 + 3500 * Math.sin(hoursAgo / 3.8));
    const yes = 2 * Math.round(checks * (hoursAgo > 9 ? 0.05 : 0.125));
    const toggles = { 'checkout-one-page': { yes, no: checks - yes, variants: { compact: yes / 2, roomy: yes / 2 } } };
    const time = new Date(guidon.time.now).toISOString();
    await send('POST', '/api/client/metrics', {
      appName: 'web',
      instanceId: '1',
      bucket: { start: time, stop: time, toggles },
    });
    if (hoursAgo === 5) await send('PUT', '/api/admin/features/delivery-slots/rollout', { percentage: 40 }, asPriya);
  }
  guidon.time.now = undefined;
  return keys;
}
