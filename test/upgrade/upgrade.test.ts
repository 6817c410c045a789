import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startServer } from '../../lib/local/server.ts';
import { newStrategy } from '../../lib/model/schemas.ts';
import { runCommand } from '../cli/command.ts';
import { noise } from '../store/writing.ts';
import { clientFor } from '../support/guidon.ts';
import { useScratchFolder } from '../support/scratch.ts';
import { ensureTable, startDatabase } from '../support/table-server.ts';
import { putItems, scanItems } from './items.ts';
import { answerOf, askVerdicts, FILED_SETS, JUDGED, QUESTIONS, steerRamps, titleOf } from './questions.ts';
import { END, HOUR, SECRETS } from './scenario.ts';

// Release 0487377 wrote the fixtures: see make-fixtures.ts. They are never edited to suit later code.

const fixture = (name: string) => join('test/upgrade/fixtures', name);
const jsonOf = (name: string) => JSON.parse(readFileSync(fixture(name), 'utf8'));
const linesOf = (name: string, reviver?) =>
  readFileSync(fixture(name), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line, reviver));

/** Some of Unleash's SDKs give these other verdicts or variants, which the release did not know. */
const NOT_PORTABLE = ['child', 'colour-by-rule', 'constrained', 'groupless-too', 'host', 'with-variants'];

const ITEMS = linesOf('items.ndjson');
const ANSWERS = new Map(linesOf('answers.ndjson', withKnownDifferences));
const VERDICTS = jsonOf('verdicts.json');

/** Revives the release's answers with the only ways in which today's may differ. */
function withKnownDifferences(_field: string, value) {
  if (value?.portable && NOT_PORTABLE.includes(value.name)) value.portable = false;
  // The steps of a ramp whose rollout was disabled now grow from a rollout of 0%, which is listed before them.
  const nobody = newStrategy('canary', { percentage: 0 });
  if (value?.strategies?.[0].disabled && value.name === 'rollout-disabled') value.strategies.splice(1, 0, nobody);
  if (value?.field !== 'strategies[0].disabled') return value;
  return { type: 'value', field: 'strategies[0]', after: { ...nobody, disabled: true } };
}

/** Today's answer without the fields that it has gained. Lists keep their length. */
function asReleased(today, released) {
  if (Array.isArray(today)) return today.map((each, index) => asReleased(each, released?.[index]));
  if (!today || !released || typeof today !== 'object' || typeof released !== 'object') return today;
  return Object.fromEntries(Object.keys(released).map((field) => [field, asReleased(today[field], released[field])]));
}

/** Today's server, at the moment when the release stopped. It is given no key: the stored ones must work. */
function useUpgraded(source: () => Promise<{ data?: string; env?: object }>) {
  const time = { now: END };
  const guidon = { time } as { time: typeof time } & Awaited<ReturnType<typeof startServer>>;
  beforeAll(async () => {
    const options = { port: 0, host: '127.0.0.1', demo: true, env: {}, clock: () => time.now, ...(await source()) };
    Object.assign(guidon, await startServer(options));
  });
  afterAll(() => guidon.close());
  return guidon;
}

function itAnswersAsTheRelease(guidon: { url: string }) {
  it.each(QUESTIONS.map((question) => [titleOf(question), question]))('answers %s', async (title, question) => {
    const released = ANSWERS.get(title);
    expect(asReleased(await answerOf(guidon.url, question), released)).toEqual(released);
  });

  it('reads a commit in parts whole', async () => {
    const { body } = await clientFor(guidon.url).get('/api/admin/features/b', { set: 'large' });
    expect(body.description === noise(240_000, 'b')).toBe(true);
  });
}

it('has fixtures with every form of payload, and checkpoints of the catalog and of sets', () => {
  const forms = ITEMS.map(({ pk, data, parts }) => {
    const form = parts ? 'parts' : data.B ? 'gzip' : 'text';
    return `${pk.S.replace(/^(part|usage|\w+#\w+).*/, '$1')} ${form}`;
  });
  const logs = ['log#set text', 'log#set gzip', 'log#set parts', 'checkpoint#set gzip', 'checkpoint#catalog gzip'];
  expect(forms).toEqual(expect.arrayContaining([...logs, 'usage text']));
});

describe("the release's data folder", () => {
  const data = useScratchFolder();
  const guidon = useUpgraded(async () => {
    cpSync(fixture('data'), data, { recursive: true });
    return { data };
  });

  itAnswersAsTheRelease(guidon);

  it('gives the same verdicts and variants', async () => {
    for (const set of ['shop', 'ramps']) {
      const now = new Date(END).toISOString();
      expect(await askVerdicts(guidon.url, set, [END])).toEqual({ [now]: VERDICTS[set][now] });
    }
  });
});

describe("the release's table", () => {
  let database: Awaited<ReturnType<typeof startDatabase>>;
  afterAll(() => database.close());
  const guidon = useUpgraded(async () => {
    database = await startDatabase();
    await ensureTable(database.url, 'guidon');
    await putItems(database.url, ITEMS);
    return { env: { GUIDON_DYNAMODB_ENDPOINT: database.url } };
  });
  const cli = (...args: string[]) => runCommand(args, { env: { GUIDON_URL: guidon.url, GUIDON_KEY: SECRETS.root } });

  itAnswersAsTheRelease(guidon);

  it.each(JUDGED)('gives the same verdicts and variants in %s, at every time', async (set) => {
    expect(await askVerdicts(guidon.url, set)).toEqual(VERDICTS[set]);
  });

  it('is not written to by being read', async () => {
    expect(await scanItems(database.url)).toEqual(ITEMS);
  });

  describe.each(FILED_SETS)('the files that the release exported of %s', (set) => {
    it.each(['yaml', 'json'])('plan no change: %s', async (extension) => {
      const args = ['apply', fixture(`${set}.${extension}`), '--set', set, '--prune', '--dry-run', '--json'];
      const { code, json } = await cli(...args);
      expect([code, json.changes]).toEqual([0, []]);
    });

    it.each([
      ['apply', 'yaml'],
      ['import', 'json'],
    ])('give the same verdicts in an empty set: %s %s', async (command, extension) => {
      const copy = `${set}-${extension}`;
      await cli('sets', 'create', copy, '--time-zone', set === 'shop' ? 'Europe/Paris' : 'UTC');
      expect(await cli(command, fixture(`${set}.${extension}`), '--set', copy)).toMatchObject({ code: 0 });
      expect(await askVerdicts(guidon.url, copy)).toEqual(VERDICTS[set]);
    });
  });

  it('has ramps that pause, resume and abort as they did', async () => {
    const released = jsonOf('steered-ramps.json');
    const today = await steerRamps(guidon.url, guidon.time);
    for (const [verb, { states, verdicts }] of Object.entries(released)) {
      expect(asReleased(today[verb].states, states), verb).toEqual(states);
      expect(today[verb].verdicts, verb).toEqual(verdicts);
    }
  });

  it('restores a revision that the release wrote', async () => {
    guidon.time.now = END + 100 * HOUR;
    const [{ revision }] = ANSWERS.get('/api/admin/history?limit=100 of ramps').entries;
    expect(await cli('restore', `${revision}`, '--set', 'ramps')).toMatchObject({ code: 0 });
    expect(await askVerdicts(guidon.url, 'ramps')).toEqual(VERDICTS.ramps);
  });

  it('keeps every old item as it was, after all those writes', async () => {
    const keyOf = ({ pk, sk }) => `${pk.S} ${sk.S}`;
    const old = new Set(ITEMS.map(keyOf));
    const items = await scanItems(database.url);
    expect(items.length).toBeGreaterThan(ITEMS.length + 30);
    expect(items.filter((item) => old.has(keyOf(item)))).toEqual(ITEMS);
  });
});
