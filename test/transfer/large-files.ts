const MB = 1024 * 1024;

export const many = (count: number, item: (index: number) => string, between = ',') =>
  Array.from({ length: count }, (_, index) => item(index)).join(between);

const short = (index: number) => index.toString(36);
const named = (count: number) => many(count, (index) => `{"name":"${short(index)}"}`);
const ours = (lists: string) => `{"guidon":1,${lists}}`;
const flag = (fields: string, index = 0) => `{"name":"f${index}",${fields}}`;
const izanami = (index: number, more = '') => `{"id":"${short(index)}","activationStrategy":"NO_STRATEGY"${more}}`;

/** Lists that make a file far larger than a set may be, although most fit in a request. */
const LISTS = {
  '200,000 flags': () => `"features":[${named(200_000)}]`,
  'a million empty flags': () => `"features":[${many(1_000_000, () => '{}')}]`,
  'a flag of 250,000 strategies': () => `"features":[${flag(`"strategies":[${many(250_000, () => '{"name":"a"}')}]`)}]`,
  '300,000 strategies in all': () =>
    `"features":[${many(100, (index) => flag(`"strategies":[${many(3000, () => '{"name":"a"}')}]`, index))}]`,
  'a flag of 2.5 MB of text': () => `"features":[${flag(`"description":"${'x'.repeat(2.5 * MB)}"`)}]`,
  'a parameter of a million objects': () =>
    `"features":[${flag(`"strategies":[{"name":"a","parameters":{"a":[${many(5, () => `[${many(250_000, () => '{}')}]`)}]}}]`)}]`,
  'a segment of two million values': () =>
    `"features":[],"segments":[{"id":1,"constraints":[${many(8, () => `{"contextName":"a","operator":"IN","values":[${many(250_000, () => '1')}]}`)}]}]`,
  '250,000 segments': () => `"features":[],"segments":[${many(250_000, (id) => `{"id":${id}}`)}]`,
  '250,000 tag types': () => `"features":[],"tagTypes":[${named(250_000)}]`,
};

type Upload = [name: string, route: string, body: () => string];
const [APPLY, IMPORT] = ['/api/admin/apply', '/api/admin/state/import'];

export const TOO_LARGE: Upload[] = [
  ...Object.entries(LISTS).flatMap(([name, lists]): Upload[] => [
    [`${name}, applied`, APPLY, () => ours(lists())],
    [`${name}, from Unleash`, IMPORT, () => `{${lists()}}`],
  ]),
  ['200,000 flags, imported', IMPORT, () => ours(LISTS['200,000 flags']())],
  ['200,000 flags in a bare list', IMPORT, () => `[${named(200_000)}]`],
  [
    '200,000 flags in YAML',
    APPLY,
    () => `guidon: 1\nfeatures:\n${many(200_000, (index) => `- name: ${short(index)}`, '\n')}`,
  ],
  [
    'a long text that YAML repeats',
    APPLY,
    () =>
      `guidon: 1\nfeatures:\n- {name: a, description: &a ${'x'.repeat(200_000)}}\n${many(5000, (index) => `- {name: f${index}, description: *a}`, '\n')}`,
  ],
  [
    "120,000 rows of Unleash's strategies",
    IMPORT,
    () => `{"features":[{"name":"f"}],"featureStrategies":[${many(120_000, () => '{"featureName":"f","name":"a"}')}]}`,
  ],
  ["80,000 of Izanami's features", '/api/features.ndjson', () => many(80_000, (index) => izanami(index), '\n')],
  [
    "100,000 of Izanami's scripts",
    '/api/scripts.ndjson',
    () => many(100_000, (index) => `{"id":"${short(index)}","source":""}`, '\n'),
  ],
  [
    'an Izanami feature of a million objects',
    '/api/features.ndjson',
    () => izanami(0, `,"parameters":{"a":[${many(5, () => `[${many(250_000, () => '{}')}]`)}]}`),
  ],
  ['a long list in YAML', APPLY, () => `guidon: 1\ntags: [${many(1_000_000, () => 'a')}]`],
  ['a body of 5 MB', IMPORT, () => ours('"features":[]').padEnd(5 * MB)],
];

/** Sets within a few percent of every limit that their shape meets. */
export const LARGEST = {
  '10,000 flags': () => {
    const rollout = '{"name":"flexibleRollout","parameters":{"rollout":"50","stickiness":"default","groupId":"g"}}';
    const fields = `"enabled":true,"description":"${'x'.repeat(75)}","strategies":[${rollout}]`;
    return ours(`"features":[${many(10_000, (index) => flag(fields, index))}]`);
  },
  'segments of 590,000 values': () => {
    const values = many(147_500, (index) => `"${short(index).padStart(4, '0')}"`);
    const segment = (id: number) =>
      `{"id":${id},"name":"s${id}","constraints":[{"contextName":"userId","operator":"IN","values":[${values}]}]}`;
    return ours(`"segments":[${many(4, segment)}]`);
  },
};
