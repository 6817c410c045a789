import { END, HOUR, RAMPS, SECRETS, START } from './scenario.ts';

// The same questions are put to the release, once, and to today's code by the test.

export const DEMO = 'PROD-BlogService-default';
/** The sets that are kept as flag files too. */
export const FILED_SETS = ['shop', 'ramps', DEMO];

/** The past, the millisecond before a step and the step itself, each later step, and a night. */
const TIMES = [START + HOUR, END, START + 48 * HOUR - 1, START + 48 * HOUR, START + 64 * HOUR, START + 96 * HOUR];

const CONTEXTS = Array.from({ length: 60 }, (_, index) => ({
  userId: `user-${index}`,
  sessionId: `session-${index * 7}`,
  remoteAddress: `10.0.0.${index}`,
  properties: {
    plan: index % 2 ? 'free' : 'pro',
    age: 18 + index,
    version: `1.${index % 5}.0`,
    hostname: `web-${index % 3}`,
  },
}));

async function ask(url: string, path: string, { key = SECRETS.root, set = '', body = undefined }) {
  const headers = { authorization: key, 'x-feature-set': set, 'content-type': 'application/json' };
  const response = await fetch(url + path, { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) });
  const text = (await response.text()).replaceAll(url, 'http://guidon');
  return response.ok ? JSON.parse(text) : { status: response.status };
}

/** By time and flag, a word for each user: `-` for off, and for on the variant, the version or `+`. */
export async function askVerdicts(url: string, set: string, times = TIMES) {
  const verdicts: Record<string, Record<string, string>> = {};
  for (const at of times.map((time) => new Date(time).toISOString())) {
    const words = new Map<string, string[]>();
    for (const [index, context] of CONTEXTS.entries()) {
      const { features } = await ask(url, `/set/${set}/evaluate`, { body: { context, at } });
      for (const { name, variant, version = '+' } of features) {
        if (!words.has(name)) words.set(name, Array(CONTEXTS.length).fill('-'));
        words.get(name)[index] = variant?.name ?? version;
      }
    }
    verdicts[at] = Object.fromEntries([...words].map(([name, each]) => [name, each.join(' ')]));
  }
  return verdicts;
}

export const JUDGED = [...FILED_SETS, 'default', 'large', 'preview'];

const ABOUT_A_SET = [
  'features',
  'archive/features',
  'segments',
  'tags',
  'tag-types',
  'aliases',
  'state/export',
  'history?limit=100',
  'events?limit=1000',
  'usage',
].map((path) => `/api/admin/${path}`);

/** Each is a path, with the set or key to send. */
export const QUESTIONS: { path: string; set?: string; key?: string; body?: object }[] = [
  ...['/sets', '/api/admin/sets', '/api/admin/keys', '/set/deleted/features'].map((path) => ({ path })),
  ...Object.values(SECRETS).map((key) => ({ path: '/api/admin/me', key })),
  ...['shop', 'ramps', 'preview', 'short-lived'].map((set) => ({ path: `/set/${set}/features?user_id=me`, key: '' })),
  ...['shop', 'large'].map((set) => ({ path: `/set/${set}/features`, key: SECRETS.app })),
  ...['shop', 'ramps'].flatMap((set) => ABOUT_A_SET.map((path) => ({ path, set }))),
  ...Object.keys(RAMPS).map((name) => ({ path: `/api/admin/features/${name}/ramp`, set: 'ramps' })),
  ...['usage/colour?hours=5', 'history?flag=off&limit=3', 'events/retired'].map((path) => ({
    path: `/api/admin/${path}`,
    set: 'shop',
  })),
  { path: '/api/scripts/odd', set: 'shop' },
  { path: '/api/features/izanami:share', set: 'shop' },
  { path: '/api/admin/history', set: 'large' },
  { path: `/set/${DEMO}` },
];

export const titleOf = ({ path, set, key }: (typeof QUESTIONS)[number]) =>
  [path, set && `of ${set}`, key !== undefined && `with ${key || 'no key'}`].filter(Boolean).join(' ');

export const answerOf = (url: string, question: (typeof QUESTIONS)[number]) => ask(url, question.path, question);

/** Pauses, resumes and aborts every ramp, with a day between, and notes what each step said and left. */
export async function steerRamps(url: string, time: { now?: number }) {
  const outcomes = {};
  for (const [day, verb] of ['pause', 'resume', 'abort'].entries()) {
    time.now = END + day * 24 * HOUR;
    const states = {};
    for (const flag of Object.keys(RAMPS)) {
      const plan = await ask(url, `/api/admin/features/${flag}/ramp/${verb}`, { set: 'ramps', body: {} });
      const { status, enabled, percentage, ramp } = plan;
      states[flag] = { status, enabled, percentage, ramp };
    }
    outcomes[verb] = { states, verdicts: await askVerdicts(url, 'ramps', [time.now, time.now + 60 * HOUR]) };
  }
  return JSON.parse(JSON.stringify(outcomes));
}
