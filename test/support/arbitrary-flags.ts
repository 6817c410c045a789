import fc from 'fast-check';
import { flagSchema } from '../../lib/model/schemas.ts';

const oneOf = fc.constantFrom;
const few = (item, maxLength = 2) => fc.array(item, { maxLength });
/** An object with all of `required` and some of `optional`. */
const object = (required, optional = {}) =>
  fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });

/** The moment around which dated rules are generated. */
export const NOON = Date.parse('2030-06-15T12:00:00Z');

const word = oneOf('a', 'A', 'ab', ' a', 'b ', '', '7', '1.2.3');
const id = fc.oneof(oneOf('a', 'ab', '7'), fc.string({ minLength: 1 }));
const address = oneOf('10.0.0.1', '10.0.1.1', '10.0.0.0/24', '2001:db8::1');
const version = oneOf('1.2.3', '1.2.3-rc.1', '2.0.0+b');
const field = oneOf('userId', 'remoteAddress', 'appName', 'x', 'y');
const percentage = fc.oneof(oneOf(0, '100', '50.5'), fc.nat(100), fc.nat(100).map(String));
const stickiness = oneOf('default', 'userId', 'sessionId', '');
const instant = oneOf(NOON - 1, NOON, NOON + 1, NOON + 86_400_000).map((time) => new Date(time).toISOString());

const constraintOf = (operators, operand) =>
  object(
    { contextName: field, operator: oneOf(...operators), ...operand },
    { inverted: fc.boolean(), caseInsensitive: fc.boolean() },
  );

const soundConstraint = fc.oneof(
  constraintOf(['IN', 'NOT_IN', 'STR_STARTS_WITH', 'STR_ENDS_WITH', 'STR_CONTAINS'], { values: few(word, 3) }),
  constraintOf(['NUM_EQ', 'NUM_GT', 'NUM_GTE', 'NUM_LT', 'NUM_LTE'], { value: oneOf('0', '7', '7.5') }),
  constraintOf(['SEMVER_EQ', 'SEMVER_GT', 'SEMVER_GTE', 'SEMVER_LT', 'SEMVER_LTE'], { value: version }),
  constraintOf(['DATE_AFTER', 'DATE_BEFORE'], { contextName: oneOf('currentTime'), value: instant }),
  constraintOf(['REGEX'], { value: oneOf('^a', '^$', '\\d') }),
  constraintOf(['IN_CIDR'], { values: few(address) }),
);
/** Only an import can bring these in. */
const badConstraint = constraintOf(['IN', 'NUM_EQ', 'SEMVER_GT', 'REGEX', 'DATE_AFTER', 'LIKE'], { value: oneOf('(') });
const constraint = fc.oneof({ arbitrary: soundConstraint, weight: 9 }, { arbitrary: badConstraint, weight: 1 });

const variants = few(
  object(
    { name: oneOf('a', 'b', 'c'), weight: fc.nat(5) },
    {
      stickiness,
      weightType: oneOf('fix', 'variable'),
      payload: object({ type: oneOf('string', 'json'), value: word }),
      overrides: few(object({ contextName: field, values: few(word) }), 1),
    },
  ),
  3,
);

const listOf = (item) => fc.oneof(few(item, 3), few(item, 3).map(String));
const rule = (name, required = {}, optional = {}) =>
  object({ name: oneOf(name), parameters: object(required, { groupId: fc.oneof(word, fc.nat(1)), ...optional }) });

const portableRule = fc.oneof(
  rule('default', {}, { stickiness }),
  rule('flexibleRollout', { rollout: fc.oneof(percentage, oneOf('150', 'all')) }, { stickiness }),
  rule('gradualRolloutUserId', { percentage }),
  rule('gradualRolloutSessionId', { percentage }),
  rule('gradualRolloutRandom', { percentage: oneOf(0, '100') }),
  rule('userWithId', { userIds: listOf(oneOf('a', 'ab', 7)) }),
  rule('userWithId', { userIds: oneOf(['a,b', 'a']) }),
  rule('remoteAddress', { IPs: listOf(address) }),
  rule('canary', { percentage: oneOf(0, 100) }, { salt: word }),
  rule('izanamiPercentage', { percentage: oneOf(0, 100) }),
  rule('releaseDate', { at: instant }),
  rule('dateRange', { from: oneOf(new Date(NOON - 1).toISOString(), '2030-06-15T12:59:59+01:00'), to: instant }),
);

const ownRule = fc.oneof(
  rule('canary', { percentage }, { salt: word }),
  rule('izanamiPercentage', { percentage }),
  rule('hourRange', { start: oneOf('9:05', '22:00'), end: oneOf('06:00', '17:30') }, { timeZone: oneOf('Asia/Tokyo') }),
  rule('script', { type: oneOf('kotlin'), script: oneOf('enabled()') }),
  rule('globalScript', { ref: oneOf('missing') }),
  rule('ActiveForUserWithId', { userIdList: oneOf('a,7') }),
  rule('userWithId', { userIds: oneOf([' a', 'ab']) }),
  rule('homeMade', { nested: oneOf({ list: [1, null] }, null, true) }),
);

const strategyOf = (rules) =>
  fc
    .tuple(
      rules,
      object(
        {},
        {
          title: word,
          disabled: oneOf(false, false, true),
          constraints: few(constraint),
          // Segment 2 has no rules, and there is no segment 3.
          segments: few(oneOf(1, 1, 1, 2, 3), 1),
          variants,
        },
      ),
    )
    .map(([named, rest]) => ({ ...named, ...rest }));

const dependency = object(
  { feature: oneOf('f0', 'f1', 'f2', 'constructor') },
  { enabled: fc.boolean(), variants: few(oneOf('a', 'disabled')) },
);

function flagsOf(rules, count: number, details = {}) {
  const flag = object(
    { enabled: oneOf(true, true, true, false), strategies: few(strategyOf(rules), 3) },
    { variants, dependencies: fc.oneof(oneOf([]), few(dependency, 1)), ...details },
  );
  return fc
    .array(flag, { minLength: count, maxLength: count })
    .map((flags) => flags.map((each, index) => flagSchema.parse({ ...each, name: `f${index}` })));
}

/** Flags `f0`, `f1` and so on that Unleash's Node SDK runs exactly. None leaves anything to chance. */
export const portableFlags = (count: number) => flagsOf(portableRule, count);

/** Live flags `f0`, `f1` and so on, with every kind of strategy and every optional field. */
export const anyFlags = (count: number) =>
  flagsOf(fc.oneof(portableRule, ownRule), count, {
    description: fc.string({ unit: 'grapheme' }),
    type: oneOf('release', 'kill-switch'),
    project: oneOf('default', 'shop'),
    stale: fc.boolean(),
    impressionData: fc.boolean(),
    tags: fc.subarray([
      { type: 'simple', value: 'a/b' },
      { type: 'simple', value: '007' },
    ]),
    expiresAt: instant,
    valueType: oneOf('boolean', 'string'),
    requestToggle: object({ versions: oneOf(2, 3), defaultVersion: oneOf(1, 2), overridable: fc.boolean() }),
  });

/** The segments that generated flags refer to. */
export const anySegments = few(constraint).map((constraints) => [
  { id: 1, name: 'some', description: '', constraints },
  { id: 2, name: 'unknown', description: 'Imported without rules', constraints: null },
]);

/** In ASCII, and with every field that stickiness may name, so that no variant is drawn at random. */
export const asciiContext = object(
  { userId: id, sessionId: id, remoteAddress: address, appName: oneOf('a', 'ab') },
  { properties: object({}, { x: fc.oneof(word, address, version), y: fc.oneof(word, fc.nat(8).map(String)) }) },
);
