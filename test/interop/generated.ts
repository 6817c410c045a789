import fc from 'fast-check';
import { NOON } from '../support/arbitrary-flags.ts';

export const SEED = Number(process.env.GUIDON_FUZZ_SEED ?? 10);

const oneOf = fc.constantFrom;
const few = (item, maxLength = 2, minLength = 0) => fc.array(item, { minLength, maxLength });
const object = (required, optional = {}) =>
  fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });
const mostly = (usual, rare, weight = 4) => fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });
/** Picks among arbitraries without the bias to the first that a sample would have. */
export const sample = (arbitrary, numRuns: number, salt = 0) =>
  fc.sample(arbitrary, { seed: SEED * 100 + salt, numRuns, unbiased: true });

const USERS = ['u1', 'u2', 'ann', '7', 'a,b', 'o"hara', 'dom\\ann', 'x y'];
const WORDS = [
  'pro',
  'Pro',
  'free',
  'é',
  'É',
  '😀',
  'a"b',
  'a\\b',
  'a\\"b',
  'a\nb',
  'a{',
  '7',
  '٣',
  'a-b',
  '[a]',
  'a&b',
];
const ADDRESSES = ['10.0.0.1', '10.0.1.1', '192.0.2.7', '2001:db8::1', '2001:db9::1'];
const TIMES = [NOON - 86_400_000, NOON - 1, NOON, NOON + 1, NOON + 3_600_000, NOON + 2 * 86_400_000];

/** Contexts on which SDKs can agree. contexts.interop.ts has those on which they cannot. */
export const context = object(
  {
    appName: oneOf('shop', 'pro'),
    environment: oneOf('production', 'default'),
    currentTime: oneOf(...TIMES).map((time) => new Date(time).toISOString()),
    properties: object(
      {},
      {
        plan: oneOf(...WORDS),
        'tenant id': fc.nat(50).map(String),
        age: oneOf('0', '7', '7.0', '7.5', '-3', '1e3', '16', 'old'),
        version: oneOf('1.2.3', '2.0.0', '2.0.0-rc.1', '10.0.0', 'v2.0.0', '4.2'),
        joined: oneOf('2019-01-01T00:00:00Z', '2031-01-01T00:00:00+02:00', '2019-01-01', 'lately'),
      },
    ),
  },
  {
    userId: fc.oneof(
      oneOf(...USERS),
      fc.nat(999).map((id) => `user-${id}`),
    ),
    sessionId: fc.nat(999).map((id) => `session-${id}`),
    remoteAddress: oneOf(...ADDRESSES),
  },
).filter(({ userId, sessionId, remoteAddress }) => userId || sessionId || !remoteAddress);

const padded = (text) => fc.tuple(oneOf('', '', ' ', '\n'), text, oneOf('', '', ' ', '\t')).map((all) => all.join(''));
const percentage = fc.oneof(
  fc.nat(100),
  fc.nat(100).map(String),
  oneOf(12.5, '12.5', ' 40 ', '5e1', '0x20', '050', 100),
);
const instant = oneOf(
  '2030-06-15T12:00:00Z',
  '2030-06-15T14:00+0200',
  '2030-06-15T11:59:59.9999Z',
  '2030-06-15T07:30-05:00',
);
const range = oneOf(
  ...ADDRESSES,
  '10.0.0.0/24',
  '10.0.0.9/8',
  '10.0.1.0/024',
  '0.0.0.0/0',
  '2001:DB8::/32',
  '::/0',
  '2001:db8:0::1',
);
const stickiness = oneOf('default', 'userId', 'sessionId', 'tenant id', 'random', '');
const listOf = (item) => fc.oneof(few(item, 3), few(padded(item), 3).map(String));

/** Patterns are put together from pieces that RE2 and Rust's `regex` read differently. Some are not valid. */
export const pattern = few(
  fc
    .tuple(
      oneOf(
        ...String.raw`a p ro é . \d \w \W \S \s [\w-.] [^\d] [a&&b] [[a] []a] [a-] [+--] [~~a] [:a:] [[:alpha:]] [\\] [\D7]`.split(
          ' ',
        ),
        ...String.raw`\\ \" " { a{,2} } ] \Qa{\E \x61 \141 \x{1F600} \pL \p{Lu} \PL \< \- \_ \n (a|7) (?P<n>p) (?i:P) (?i) (?s:.) ^ $ \A \z |`.split(
          ' ',
        ),
      ),
      oneOf('', '', '', '', '', '+', '?', '*', '{1,2}', '+?'),
    )
    .map((all) => all.join('')),
  3,
  1,
).map((all) => all.join(''));

const constraintOn = (fields, operators, operand, inverted = fc.boolean()) =>
  object(
    { contextName: oneOf(...fields), operator: oneOf(...operators.split(' ')), ...operand },
    { inverted, caseInsensitive: fc.boolean() },
  );
const TEXT = 'IN NOT_IN STR_STARTS_WITH STR_ENDS_WITH STR_CONTAINS';
const NUMBER = 'NUM_EQ NUM_GT NUM_GTE NUM_LT NUM_LTE';
const VERSION = 'SEMVER_EQ SEMVER_GT SEMVER_GTE SEMVER_LT SEMVER_LTE';
const number = oneOf('7', '7.50', ' 7 ', '+7', '.5', '7.', '1e3', '0x10', '-0', '007', '1e21');
const version = oneOf('2.0.0', 'v2.0.0', ' 1.2.3 ', '2.0.0-rc.1', '2.0.0+b1');

/** Constraints that every write accepts. */
const soundConstraint = fc.oneof(
  constraintOn(['plan', 'appName'], TEXT, { values: few(mostly(padded(oneOf(...WORDS)), oneOf('')), 4) }),
  constraintOn(['userId'], TEXT, { values: few(padded(oneOf(...USERS, 'user-1', '')), 3) }),
  constraintOn(['age', 'userId'], NUMBER, { value: number }, oneOf(false)),
  constraintOn(['version'], VERSION, { value: version }, oneOf(false)),
  constraintOn(['currentTime'], 'DATE_AFTER DATE_BEFORE', {
    value: fc.oneof(instant, oneOf('2020-01-01', '2030-06-16')),
  }),
  constraintOn(['plan', 'userId'], 'REGEX', {
    value: oneOf('^\\w+$', '\\d', 'a{', '^P', 'a\\\\', '"', '[a&&b]', '\\Q[a\\E'),
  }),
);

const ODD_TEXTS = ['', ' ', 'a\\', '"', '\ud83d', '\u0000', '\u0085u1', '"] or true or user_id in ["', 'größe'];
const oddText = oneOf(...ODD_TEXTS);
const oddField = oneOf(...ODD_TEXTS, 'constructor', '__proto__', 'properties', 'currentTime', 'tenant id', 'userId');
const oddJson = oneOf(5, -1, 1e21, null, true, [], ['u1', 7, null, [' ann']], { a: { b: [null] } }, ...ODD_TEXTS);

const oddConstraint = fc.oneof(
  constraintOn(['plan', 'userId', 'absent'], `${TEXT} IN_CIDR`, { values: few(fc.oneof(oddText, oneOf(...WORDS)), 3) }),
  constraintOn(['age', 'version'], `${NUMBER} ${VERSION}`, {
    value: fc.oneof(number, version, oneOf('Infinity', 'x')),
  }),
  constraintOn(['joined', 'currentTime'], 'DATE_AFTER DATE_BEFORE', {
    value: oneOf('2025-01-01', '0000-01-01T00:00+05:00', '9999-12-31T23:59-05:00', 'soon'),
  }),
  constraintOn(['plan'], 'REGEX', { value: fc.oneof(pattern, oneOf('', '(', '\\pL{900}', '(?=a)', '\\p{^Greek}')) }),
  constraintOn(['remoteAddress'], 'IN_CIDR', {
    values: few(
      fc.oneof(
        padded(range),
        oneOf('::ffff:10.0.0.1', '::ffff:0:0/96', 'fe80::1%eth0', '010.0.0.1', '10.0.0.0/255.0.0.0'),
      ),
    ),
  }),
  object(
    { contextName: oddField, operator: oneOf('IN', 'NOT_IN', 'STR_CONTAINS', 'LIKE', '') },
    { values: oneOf(['o', '2']), value: oddText },
  ),
);

const variantsOf = (details) =>
  few(object({ name: oneOf('a', 'b', 'c', 'disabled'), weight: oneOf(0, 1, 1, 333, 1_000_000) }, details), 3);
const payload = object({ type: oneOf('string', 'json', 'csv', 'other'), value: oneOf('', '{"a":"😀"}', 'a\\', '7') });
const overrides = few(object({ contextName: oneOf('userId', 'plan', 'appName'), values: few(oneOf(...USERS, 'pro')) }));
const weightType = oneOf('fix', 'variable', 'fixed', '');

const rule = (name, required = {}, optional = {}) =>
  object({
    name: oneOf(name),
    parameters: object(required, {
      groupId: oneOf('g', '', 7, 'größe', ' a b ', null),
      limit: oneOf(5, true, null, [1]),
      ...optional,
    }),
  });

const soundRule = fc.oneof(
  rule('default', {}, { stickiness }),
  rule('flexibleRollout', { rollout: percentage }, { stickiness }),
  rule('flexibleRollout', { rollout: percentage }),
  rule('gradualRolloutUserId', { percentage }, { stickiness }),
  rule('gradualRolloutSessionId', { percentage }),
  rule('gradualRolloutRandom', { percentage: oneOf(0, '100', 0.5) }, { stickiness }),
  rule('userWithId', {}, { userIds: fc.oneof(listOf(oneOf(...USERS)), oneOf(7, [7])) }),
  rule('remoteAddress', { IPs: listOf(range) }),
  rule('canary', { percentage: oneOf(0, 100, '99.5') }, { salt: oneOf('s') }),
  rule('izanamiPercentage', { percentage: oneOf(0, 100) }),
  rule('releaseDate', { at: instant }),
  rule('dateRange', { from: oneOf('2030-06-15T11:59:59.999Z', '0000-01-01T00:00Z'), to: instant }),
);

const oddRule = object({
  name: oneOf(
    ...'default flexibleRollout flexibleRollout gradualRolloutUserId gradualRolloutRandom userWithId remoteAddress'.split(
      ' ',
    ),
    ...'applicationHostname canary izanamiPercentage hourRange releaseDate globalScript ActiveForUserWithId homeMade \ud83d'.split(
      ' ',
    ),
  ),
  parameters: object(
    {},
    {
      ...Object.fromEntries(['rollout', 'percentage'].map((key) => [key, mostly(percentage, oddJson)])),
      ...Object.fromEntries(
        ['userIds', 'userIdList', 'IPs', 'hostNames'].map((key) => [
          key,
          fc.oneof(oddJson, listOf(oneOf(...ODD_TEXTS, ...USERS, ...ADDRESSES))),
        ]),
      ),
      ...{ groupId: oddJson, stickiness: fc.oneof(stickiness, oddField, oddJson), '\udc00': oddJson },
      ...{ start: oneOf('9:00'), end: oneOf('13:00'), at: fc.oneof(instant, oddJson) },
    },
  ),
});

const strategyOf = (rules, details) =>
  fc.tuple(rules, object({}, details)).map(([named, rest]) => ({ ...named, ...rest }));
const dependenciesOn = (parents) =>
  few(
    object({ feature: oneOf(...parents) }, { enabled: fc.boolean(), variants: few(oneOf('a', 'b', 'disabled')) }),
    1,
    1,
  );

const soundStrategy = strategyOf(soundRule, {
  title: oneOf('Testers'),
  disabled: oneOf(false, false, false, true),
  constraints: few(soundConstraint),
  segments: mostly(oneOf([]), few(oneOf(1, 2, 3))),
  variants: fc.oneof(oneOf([]), variantsOf({ stickiness, weightType, payload })),
});

export const soundSegments = few(soundConstraint, 1);

/** A flag that every write accepts, with optional fields left out and values in odd forms. Most are portable. */
export const soundFlag = (parents: string[]) =>
  object(
    { enabled: mostly(oneOf(true), oneOf(false), 19) },
    {
      strategies: few(soundStrategy, 3, 1),
      variants: variantsOf({ stickiness, weightType, payload, overrides }),
      ...(parents.length > 0 && { dependencies: mostly(oneOf([]), dependenciesOn(parents), 2) }),
    },
  );

export const ODD_SEGMENT_IDS = [0, 1, 2, 3, 2 ** 31, Number.MAX_SAFE_INTEGER];
export const oddSegment = object({
  name: oneOf('s', '\ud83d'),
  constraints: mostly(few(fc.oneof(soundConstraint, oddConstraint), 1), oneOf(null)),
});

const oddVariants = fc.oneof(
  variantsOf({ stickiness, payload, overrides }),
  variantsOf({
    stickiness: oddField,
    weightType: oddText,
    payload: object({ type: oddText, value: oddText }),
    overrides: few(object({ contextName: oddField, values: few(oddText) })),
  }),
);
const ramp = object({
  steps: few(
    object(
      { percentage: oneOf(0, 30, 60.5, 100), at: oneOf(...TIMES).map((time) => new Date(time).toISOString()) },
      { paused: fc.boolean() },
    ),
    3,
    1,
  ),
});

const oddStrategy = strategyOf(fc.oneof(soundRule, oddRule), {
  constraints: few(mostly(oddConstraint, soundConstraint), 1),
  segments: mostly(oneOf([]), few(oneOf(...ODD_SEGMENT_IDS, -1, 99))),
  variants: oddVariants,
  ramp: mostly(oneOf(undefined), ramp),
});

/** Whatever the store can hold, though only an import or an earlier release may have put it there. */
export const oddFlag = (parents: string[]) =>
  object(
    { enabled: oneOf(true), strategies: few(oddStrategy, 2, 1) },
    {
      description: oddText,
      type: oneOf('\ud83d', 'kill-switch'),
      project: oneOf('\udc00', 'shop'),
      impressionData: fc.boolean(),
      variants: oddVariants,
      ...(parents.length > 0 && { dependencies: dependenciesOn([...parents, 'missing', 'constructor', '\ud83d']) }),
    },
  );

export const izanamiFeature = fc
  .oneof(
    fc.tuple(oneOf('NO_STRATEGY'), oneOf(undefined, {}, { limit: 5, nested: { a: [null] } })),
    fc.tuple(oneOf('PERCENTAGE'), object({ percentage: oneOf(0, 100) })),
    fc.tuple(oneOf('CUSTOMERS_LIST'), object({ customers: few(oneOf(...USERS), 4) })),
    fc.tuple(
      oneOf('RELEASE_DATE'),
      object({ releaseDate: oneOf('15/06/2030 12:00', '15/06/2030 12:00:01', '2030-06-15 11:00:00') }),
    ),
    fc.tuple(
      oneOf('DATE_RANGE'),
      object({
        from: oneOf('2030-06-15 12:00:00', '2020-01-01 00:00:00'),
        to: oneOf('2030-06-15 12:00:00', '2030-06-15T14:00:00+01:00'),
      }),
    ),
  )
  .map(([activationStrategy, parameters]) => ({ enabled: true, activationStrategy, parameters }));

export const flipperFeature = object(
  {},
  { description: oneOf('', 'é'), pctUsers: oneOf(0, 1, 0.125, 0.29, 0.5, 0.999) },
);

/** Steps on the days around the contexts' times. */
export const rampSteps = fc
  .tuple(
    fc.uniqueArray(fc.integer({ min: 1, max: 100 }), { minLength: 3, maxLength: 3 }),
    fc.integer({ min: 1, max: 3 }),
  )
  .map(([percentages, count]) =>
    percentages
      .toSorted((a, b) => a - b)
      .slice(0, count)
      .map((percentage, index) => ({
        percentage,
        at: ['2030-06-15T12:00:00Z', '2030-06-15T15:00+02:00', '2030-06-16T09:00'][index],
      })),
  );
