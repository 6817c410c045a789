import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileSet, evaluate } from '../../lib/engine/index.ts';
import { contentOf, NOW, noScripts } from './sets.ts';

const require = createRequire(import.meta.url);
const { default: Client } = require('unleash-client/lib/client.js');
const { defaultStrategies } = require('unleash-client/lib/strategy/index.js');

const oneOf = fc.constantFrom;
const few = (item, maxLength = 2) => fc.array(item, { maxLength });
const some = (shape, ...requiredKeys) => fc.record(shape, { requiredKeys, noNullPrototype: true });

// Left out are the cases in which Guidon differs on purpose, which contexts.test.ts holds: a list in the context, a
// date in a field, blank or hexadecimal text as a number, and spaces at the ends of a list with commas.
const word = oneOf('a', 'A', 'ab', ' a', 'b ', ' ', '', '7', '1.2.3');
const address = oneOf(
  '10.0.0.1',
  '10.0.1.1',
  '10.0.0.0/24',
  '10.0.0.1/8',
  '2001:db8::1',
  '2001:db8::/32',
  '::ffff:10.0.0.1',
);
const version = oneOf('1.2.3', 'v1.2.3', '1.2.3-rc.1', '2.0.0+b');
const id = fc.oneof(oneOf('a', 'ab', ' a', '7'), fc.string({ minLength: 1 }));
const field = oneOf('userId', 'remoteAddress', 'appName', 'x', 'y');
const percentage = fc.oneof(oneOf(0, '100', '50.5'), fc.nat(100));
const stickiness = oneOf('default', 'userId', 'sessionId');

const constraintOf = (operators, operand) =>
  some(
    {
      contextName: field,
      operator: oneOf(...operators),
      inverted: fc.boolean(),
      caseInsensitive: fc.boolean(),
      ...operand,
    },
    'contextName',
    'operator',
    ...Object.keys(operand),
  );
const constraint = fc.oneof(
  constraintOf(['IN', 'NOT_IN', 'STR_STARTS_WITH', 'STR_ENDS_WITH', 'STR_CONTAINS'], { values: few(word) }),
  constraintOf(['NUM_EQ', 'NUM_GT', 'NUM_GTE', 'NUM_LT', 'NUM_LTE'], {
    contextName: oneOf('n', 'remoteAddress'),
    value: oneOf('0', '7', '7.5'),
  }),
  constraintOf(['SEMVER_EQ', 'SEMVER_GT', 'SEMVER_GTE', 'SEMVER_LT', 'SEMVER_LTE'], { value: version }),
  constraintOf(['DATE_AFTER', 'DATE_BEFORE'], {
    contextName: oneOf('currentTime'),
    value: oneOf('2030-06-15T13:00:00+01:00', '2030-06-15', '2031-01-01T00:00Z'),
  }),
  constraintOf(['REGEX'], { value: oneOf('^a', '^$', '\\d') }),
  constraintOf(['IN_CIDR'], { values: few(address) }),
);
const overrides = few(some({ contextName: field, values: few(word) }, 'contextName', 'values'));
const variants = few(
  some({ name: oneOf('a', 'b', 'c'), weight: fc.nat(5), stickiness, overrides }, 'name', 'weight'),
  3,
);
const parameters = some(
  {
    percentage,
    rollout: percentage,
    stickiness,
    groupId: word,
    userIds: few(word, 3).map((ids) => String(ids).trim()),
    IPs: few(address).map((list) => list.join(', ')),
  },
  'percentage',
  'rollout',
);
const name = oneOf(
  'default',
  'userWithId',
  'flexibleRollout',
  'gradualRolloutUserId',
  'gradualRolloutSessionId',
  'remoteAddress',
);
const strategy = some(
  { name, parameters, constraints: few(constraint), segments: few(oneOf(1, 1, 2), 1), variants },
  'name',
);
const dependency = some(
  { feature: oneOf('0', '1', '9'), enabled: fc.boolean(), variants: few(oneOf('a', 'disabled')) },
  'feature',
);
const flag = some({ strategies: few(strategy, 3), variants, dependencies: few(dependency, 1) }, 'strategies');
const property = fc.oneof(word, address, version, fc.nat(8));
const amount = fc.oneof(oneOf('7.0', ' 7', '7.5', '-1', '1e1', '.5', '7a', '1.2.3', true), fc.nat(8));
const context = some(
  {
    userId: id,
    sessionId: id,
    remoteAddress: address,
    properties: some({ x: property, y: property, n: amount, appName: word }),
  },
  'userId',
  'sessionId',
);

test('verdicts and variants equal those of unleash-client on random flags', () => {
  const flags = fc.array(flag, { minLength: 5, maxLength: 5 });
  const contexts = fc.array(context, { minLength: 5, maxLength: 5 });
  const agrees = fc.property(flags, few(constraint), contexts, (given, constraints, asked) => {
    const named = given.map((each, index) => ({ ...each, name: String(index) }));
    const content = contentOf(named, { segments: [{ id: 1, constraints }] });
    const set = compileSet(content, 'UTC');
    const repository = {
      getToggle: (key) => content.flags.get(key),
      getSegment: (key) => content.segments.get(String(key)),
    };
    const client = new Client(repository, defaultStrategies);
    for (const each of asked) {
      const ours = evaluate(set, set.flags, { context: each, now: NOW }, noScripts);
      const theirs = set.flags.map((one) => client.getVariant(one.name, { ...each, currentTime: new Date(NOW) }));
      expect(ours.map(({ on, variant }) => [on, variant?.name ?? 'disabled'])).toEqual(
        theirs.map((variant) => [variant.feature_enabled, variant.name]),
      );
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: 800 });
});
