import fc from 'fast-check';
import { flexible, START } from './edits.ts';

const oneOf = fc.constantFrom;
const few = (item, maxLength = 2) => fc.array(item, { maxLength });
const object = (required, optional = {}) =>
  fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });
const seldom = (usual, rare) => fc.oneof({ arbitrary: fc.constant(usual), weight: 3 }, { arbitrary: rare, weight: 1 });

const HOUR = 3_600_000;
export const NAMES = ['a', 'b', 'c', 'd'];
export const SCHEDULED = [-30, 5, 30, 60].map((hours) => START + hours * HOUR);

const tag = { type: 'simple', value: 'v' };
const name = oneOf(...NAMES);
const instant = oneOf(...SCHEDULED).map((time) => new Date(time).toISOString());
const share = oneOf(0, 30, 60, 100);
const ids = oneOf('u1', 'u1,u2', 'u3');
const source = oneOf('yes', 'no').map((call) => ({
  type: 'javascript',
  script: `function enabled(c, yes, no) { ${call}(); }`,
}));
const scriptId = oneOf('s', 't');

const constraint = fc.oneof(
  object({ contextName: oneOf('plan'), operator: oneOf('IN', 'NOT_IN'), values: oneOf(['pro'], ['free']) }),
  object({ contextName: oneOf('currentTime'), operator: oneOf('DATE_AFTER', 'DATE_BEFORE'), value: instant }),
);
const variants = seldom(
  [],
  fc
    .tuple(fc.shuffledSubarray(['x', 'y', 'z'], { minLength: 1 }), oneOf('default', 'sessionId'), oneOf('1', '2'))
    .map(([names, stickiness, value]) =>
      names.map((name) => ({ name, weight: 1, stickiness, payload: { type: 'string', value } })),
    ),
);
const rollout = fc.oneof(
  object({ name: oneOf('canary'), parameters: object({ percentage: share }, { salt: oneOf('s') }) }),
  object({ name: oneOf('izanamiPercentage', 'gradualRolloutUserId'), parameters: object({ percentage: share }) }),
  fc
    .tuple(share, oneOf('g', 'h'), oneOf('default', 'sessionId'))
    .map(([percentage, groupId, stickiness]) => flexible(percentage, { groupId, stickiness })),
);
const ramp = object({
  steps: fc.array(object({ percentage: share, at: instant }, { paused: oneOf(true) }), { minLength: 1, maxLength: 2 }),
});
const rule = fc.oneof(
  rollout,
  fc.tuple(rollout, ramp).map(([strategy, ramp]) => ({ ...strategy, ramp })),
  fc.oneof(
    object({ name: oneOf('default') }),
    object({ name: oneOf('userWithId'), parameters: object({ userIds: ids }) }),
    object({ name: oneOf('releaseDate'), parameters: object({ at: instant }) }),
    object({ name: oneOf('hourRange'), parameters: object({ start: oneOf('9:00', '13:00'), end: oneOf('17:00') }) }),
    object({ name: oneOf('globalScript'), parameters: object({ ref: scriptId }) }),
  ),
);
const strategy = fc
  .tuple(
    rule,
    object({
      constraints: seldom([], few(constraint, 1)),
      segments: seldom([], oneOf([1])),
      disabled: seldom(false, fc.boolean()),
      variants,
    }),
  )
  .map((parts) => Object.assign({}, ...parts));
const fields = {
  enabled: seldom(true, fc.boolean()),
  strategies: few(strategy),
  variants,
  requestToggle: seldom(
    undefined,
    object({ versions: oneOf(2), defaultVersion: oneOf(1, 2), overridable: fc.boolean() }),
  ),
};
const dependencies = few(object({ feature: oneOf('a', 'b') }, { enabled: fc.boolean(), variants: oneOf(['x']) }), 1);
const flagNamed = (given) =>
  given.chain((name) =>
    object({ name: oneOf(name), tags: oneOf([tag]), ...fields, dependencies: name > 'b' ? dependencies : oneOf([]) }),
  );
const segment = object({ id: oneOf(1), name: oneOf('some'), constraints: few(constraint, 1) });
const script = object({ id: scriptId, source });

export const document = object({
  guidon: oneOf(1),
  features: fc.tuple(...NAMES.map((each) => flagNamed(oneOf(each)))),
  segments: fc.tuple(segment),
  scripts: fc.tuple(script),
});
const part = fc
  .tuple(document, fc.subarray(NAMES))
  .map(([all, names]) => ({ ...all, features: all.features.filter(({ name }) => names.includes(name)) }));

const feature = fc
  .tuple(
    object({ id: name, enabled: fields.enabled }),
    fc.oneof(
      object({ activationStrategy: oneOf('NO_STRATEGY') }),
      object({ activationStrategy: oneOf('PERCENTAGE'), parameters: object({ percentage: share }) }),
      object({ activationStrategy: oneOf('RELEASE_DATE'), parameters: object({ releaseDate: instant }) }),
      object({
        activationStrategy: oneOf('CUSTOMERS_LIST'),
        parameters: object({ customers: ids.map((list) => list.split(',')) }),
      }),
    ),
  )
  .map((parts) => Object.assign({}, ...parts));
const ndjson = (item) => item.map((value) => JSON.stringify(value));
const steps = oneOf(
  [{ percentage: 100, at: new Date(SCHEDULED[2]).toISOString() }],
  [{ percentage: 60 }, { percentage: 100, at: new Date(SCHEDULED[3]).toISOString() }],
);

const named = (body?) => object({ params: object({ name }), ...(body && { body }) });
const alike = (operations: string, request) =>
  Object.fromEntries(operations.split(' ').map((operation) => [operation, request]));
const fixed = (request: object) => fc.constant(request);

/** Requests for each route that writes to a set. Many are refused, and must then change nothing. */
export const REQUESTS = {
  ...alike('toggleFlag enableFlag disableFlag markFlagStale markFlagActive archiveFlag reviveFlag', named()),
  ...alike('pauseRamp resumeRamp abortRamp', named()),
  createFlag: object({ body: flagNamed(name) }),
  updateFlag: named(object({}, { ...fields, dependencies })),
  reviveNamedFlag: object({ body: object({ name }) }),
  switchFlag: named(object({ enabled: fc.boolean() })),
  setRollout: named(object({ percentage: share }, { hash: oneOf('canary', 'unleash'), enable: fc.boolean() })),
  startRamp: named(object({ steps }, { enable: fc.boolean() })),
  applyDocument: object({ body: part, query: object({ prune: fc.boolean() }) }),
  importSet: object({ body: part, query: object({}, { drop: oneOf(true), keep: oneOf(true) }) }),
  restoreRevision: object({ body: object({ revision: fc.nat(5) }, { flag: name }) }),
  promoteFlags: object({ body: object({}, { flags: fc.subarray(NAMES, { minLength: 1 }) }) }),
  replaceSet: object({
    body: object({
      features: object(Object.fromEntries(NAMES.map((each) => [each, object({}, { pctUsers: oneOf(0, 0.3, 1) })]))),
    }),
  }),
  configureSet: object({ body: object({ timeZone: oneOf('UTC', 'Asia/Tokyo') }) }),

  createSegment: object({ body: object({ name: oneOf('other'), constraints: few(constraint) }) }),
  updateSegment: object({ params: fixed({ id: 1 }), body: segment }),
  deleteSegment: object({ params: object({ id: oneOf(1, 1, 2) }) }),
  tagFlag: named(fixed(tag)),
  untagFlag: object({ params: object({ name, type: oneOf('simple'), value: oneOf('v') }) }),
  createTag: fixed({ body: tag }),
  deleteTag: fixed({ params: tag }),
  createTagType: fixed({ body: { name: 'team' } }),
  updateTagType: fixed({ params: { name: 'simple' }, body: { description: 'd' } }),
  deleteTagType: fixed({ params: { name: 'team' } }),

  izanamiCreateFeature: object({ body: feature }),
  izanamiUpdateFeature: feature.map((body) => ({ params: { id: body.id }, body })),
  izanamiPatchFeature: object({
    params: object({ id: name }),
    body: fc.oneof(
      fc.boolean().map((value) => [{ op: 'replace', path: '/enabled', value }]),
      name.map((value) => [{ op: 'replace', path: '/id', value }]),
    ),
  }),
  izanamiDeleteFeature: object({ params: object({ id: name }) }),
  izanamiDeleteFeatures: object({ query: object({ pattern: oneOf('c,d', 'd') }) }),
  izanamiCopyFeatures: object({ body: object({ from: name, to: oneOf('c', 'd', 'e'), default: fc.boolean() }) }),
  izanamiUploadFeatures: object({ body: ndjson(feature), query: fixed({ strategy: 'Replace' }) }),
  izanamiUploadScripts: object({ body: ndjson(script), query: fixed({ strategy: 'Replace' }) }),
  izanamiCreateScript: object({ body: script }),
  izanamiUpdateScript: object({ params: object({ id: scriptId }), body: script }),
  izanamiPatchScript: object({
    params: object({ id: scriptId }),
    body: source.map((value) => [{ op: 'replace', path: '/source', value }]),
  }),
  izanamiDeleteScript: object({ params: object({ id: scriptId }) }),
};
