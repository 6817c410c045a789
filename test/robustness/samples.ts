/** Valid input of each format, with as many of its fields as it has. */

const constraints = [
  { contextName: 'plan', operator: 'IN', values: ['pro'], inverted: false },
  { contextName: 'mail', operator: 'REGEX', value: '@example\\.com$', caseInsensitive: true },
  { contextName: 'version', operator: 'SEMVER_GT', value: '1.2.3' },
  { contextName: 'remoteAddress', operator: 'IN_CIDR', values: ['192.0.2.0/24'] },
  { contextName: 'currentTime', operator: 'DATE_AFTER', value: '2020-01-01T00:00:00Z' },
];

const variants = [
  { name: 'a', weight: 500, payload: { type: 'json', value: '{"a":1}' }, stickiness: 'userId' },
  { name: 'b', weight: 500, overrides: [{ contextName: 'userId', values: ['me'] }] },
];

const rollout = { name: 'flexibleRollout', parameters: { rollout: '10', stickiness: 'default', groupId: 'g' } };

export const tag = { type: 'team', value: 'red' };
export const tagType = { name: 'team', description: 'Who owns it', icon: '#', color: '#f00' };
export const segment = { name: 'beta', description: 'Testers', constraints };
export const script = {
  id: 'gate',
  name: 'Gate',
  description: '',
  source: { type: 'javascript', script: 'function enabled(context, enabled) { enabled() }' },
};

export const flag = {
  name: 'shop',
  description: 'The shop',
  enabled: true,
  strategies: [
    { ...rollout, constraints: constraints.slice(0, 1), segments: [1], variants },
    { name: 'dateRange', parameters: { from: '2020-01-01T00:00:00Z', to: '2090-01-01T00:00:00Z' } },
    { name: 'hourRange', parameters: { start: '9:00', end: '17:00', timeZone: 'Asia/Tokyo' } },
  ],
  variants,
  dependencies: [{ feature: 'parent', enabled: true }],
  tags: [tag],
  expiresAt: '2090-01-01T00:00:00Z',
  valueType: 'object',
  requestToggle: { versions: 2, defaultVersion: 1, overridable: true },
};

export const document = {
  guidon: 1,
  features: [
    flag,
    { name: 'parent', enabled: true },
    { name: 'shop:cart', enabled: true, strategies: [{ name: 'userWithId', parameters: { userIds: 'me,you' } }] },
    { name: 'scripted', enabled: true, strategies: [{ name: 'globalScript', parameters: { ref: 'gate' } }] },
    { name: 'ramped', enabled: true, strategies: [rollout] },
    { name: 'paused', enabled: true, strategies: [rollout] },
    { name: 'old', archived: true },
  ],
  segments: [
    { id: 1, ...segment },
    { id: 2, name: 'unused', constraints: [] },
  ],
  tagTypes: [tagType],
  tags: [tag],
  scripts: [script],
};

export const unleashExport = {
  features: [{ name: 'shop', type: 'release', project: 'default' }, { name: 'new' }],
  featureStrategies: [{ ...rollout, id: 's', featureName: 'new', sortOrder: 1, constraints: [], segments: [2] }],
  featureStrategySegments: [{ featureStrategyId: 's', segmentId: 1 }],
  featureEnvironments: [{ featureName: 'new', environment: 'production', enabled: true, variants }],
  featureTags: [{ featureName: 'new', tagType: 'stage', tagValue: 'early' }],
  dependencies: [{ feature: 'new', dependencies: [{ feature: 'parent' }] }],
  segments: [
    { id: 1, name: 'theirs' },
    { id: 2, name: 'beta' },
  ],
  contextFields: [{ name: 'plan' }],
};

export const clientFeatures = { version: 2, features: [flag], segments: [{ id: 1, name: 'theirs', constraints }] };

export const izanamiFeatures = Object.entries({
  NO_STRATEGY: {},
  RELEASE_DATE: { releaseDate: '31/01/2030 09:00:00' },
  DATE_RANGE: { from: '2030-01-31 09:00:00', to: '2030-02-01T09:00:00+01:00' },
  HOUR_RANGE: { startAt: '9:00', endAt: '17:00' },
  PERCENTAGE: { percentage: 20 },
  CUSTOMERS_LIST: { customers: ['me', 'you'] },
  SCRIPT: script.source,
  GLOBAL_SCRIPT: { ref: 'gate' },
}).map(([activationStrategy, parameters], index) => ({
  id: `new:${index}`,
  enabled: true,
  activationStrategy,
  parameters,
}));

export const patch = [
  { op: 'test', path: '/enabled', value: true },
  { op: 'add', path: '/parameters/customers/-', value: 'them' },
  { op: 'copy', from: '/parameters/customers/0', path: '/description' },
  { op: 'move', from: '/parameters/customers/0', path: '/parameters/customers/1' },
  { op: 'remove', path: '/parameters/customers/0' },
  { op: 'replace', path: '/enabled', value: false },
];

export const context = {
  userId: 'me',
  sessionId: 's',
  remoteAddress: '192.0.2.1',
  properties: { plan: 'pro', mail: 'me@example.com', version: '2.0.0' },
};

export const ndjson = (values: unknown) =>
  [values]
    .flat()
    .map((value) => JSON.stringify(value))
    .join('\n');

export const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
