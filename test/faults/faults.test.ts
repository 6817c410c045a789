import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { noise } from '../store/writing.ts';
import { type Fault, startFaultProxy } from '../support/fault-proxy.ts';
import { clientFor, startGuidon } from '../support/guidon.ts';
import { serveProcess } from '../support/serve-process.ts';

/** The seed fixes each instance's sequence of writes and faults. How they interleave is up to the machine. */
const SEED = process.env.GUIDON_FAULT_SEED ?? '1';
const WRITES_EACH = Number(process.env.GUIDON_FAULT_WRITES ?? 24);
const WRITERS = ['ann', 'bob', 'cyd'];
const FAULTS: Fault[] = ['throttle', 'cut', 'lose-reply', 'half-reply', 'late', { delayMs: 20 }, { delayMs: 300 }];

function randomFor(name: string) {
  let count = 0;
  return () => Buffer.from(noise(8, `${SEED}/${name}/${count++}`), 'base64').readUInt32BE() / 2 ** 32;
}

function faultsFor(name: string) {
  const random = randomFor(`${name} faults`);
  return (): Fault | undefined => (random() < 0.005 ? 'hang' : FAULTS[Math.floor(random() * FAULTS.length * 4)]);
}

/** One commit marks two flags alike, and a large one also replaces 600 KB, so that it and checkpoints have parts. */
function importOf(mark: string, isLarge: boolean) {
  const marked = ['first', 'last'].map((name) => ({ name, enabled: true, variants: [{ name: mark, weight: 1000 }] }));
  const ballast = ['g', 'h', 'i'].map((name) => ({ name, description: noise(200_000, mark + name) }));
  return { guidon: 1, features: [marked[0], ...(isLarge ? ballast : []), marked[1]] };
}

/** A process of its own, killed in the middle of every third large commit and every third checkpoint. */
async function runWriter(name: string, endpoint: string, set: string, key: string) {
  const proxy = await startFaultProxy(endpoint);
  onTestFinished(() => proxy.close());
  const [random, nextFault] = [randomFor(name), faultsFor(name)];
  const record = { name, acknowledged: new Map(), unconfirmed: 0, kills: { commit: 0, checkpoint: 0 } };
  const chances = { commit: 0, checkpoint: 0 };
  let server: Awaited<ReturnType<typeof serveProcess>> | undefined;

  function faultOrKill({ operation, pk }) {
    const previous = proxy.calls.at(-2);
    const isAfterPart = operation === 'PutItem' && previous?.operation === 'PutItem' && previous.pk.startsWith('part#');
    const moment = !isAfterPart
      ? undefined
      : pk.startsWith('checkpoint#')
        ? 'checkpoint'
        : pk.startsWith('log#') && 'commit';
    if (!moment || chances[moment]++ % 3 !== 1) return nextFault();
    record.kills[moment] += 1;
    void server?.stop('SIGKILL');
    server = undefined;
    return 'cut';
  }

  for (let turn = 0; turn < WRITES_EACH; turn++) {
    if (!server) {
      proxy.fault = () => undefined;
      server = await serveProcess([], { GUIDON_DYNAMODB_ENDPOINT: proxy.url });
      proxy.fault = faultOrKill;
    }
    const client = clientFor(server.url, { key, set });
    // A toggle is not idempotent, so a doubled one would show as a commit of its own.
    const mark = turn % 4 === 3 ? 'toggle' : `${name}-${turn}`;
    const request =
      mark === 'toggle'
        ? client.post('/api/admin/features/switch/toggle')
        : client.post('/api/admin/state/import', importOf(mark, turn % 4 === 0 || random() < 0.2));
    const answer = await request.catch((error) => void expect(error.message).toBe('fetch failed'));
    if (answer?.status < 300) {
      record.acknowledged.set(Number(answer.headers.get('x-revision')), mark);
    } else {
      expect(answer?.status ?? 503).toBe(503);
      record.unconfirmed += 1;
    }
  }
  return record;
}

async function startReader(name: string, endpoint: string, set: string) {
  const proxy = await startFaultProxy(endpoint);
  const server = await startGuidon({ env: { GUIDON_DYNAMODB_ENDPOINT: proxy.url, GUIDON_FRESH_MS: '10' } });
  const lookUp = () => server.post(`/set/${set}/evaluate`, {});
  await lookUp();
  proxy.fault = faultsFor(name);

  const answers = [];
  let isReading = true;
  const reading = (async () => {
    for (; isReading; await sleep(20)) answers.push(await lookUp());
  })();
  return async function stop() {
    isReading = false;
    await reading;
    await server.close();
    await proxy.close();
    return answers;
  };
}

it('loses, doubles and tears nothing while DynamoDB misbehaves and writers are killed', {
  timeout: WRITES_EACH * 10_000,
}, async () => {
  const guidon = await startGuidon();
  const set = await guidon.newSet({
    flags: [{ name: 'switch', strategies: [{ name: 'canary', parameters: { percentage: 0 } }] }],
  });
  const keyOf = async (name) => (await guidon.post('/api/admin/keys', { name, role: 'write' })).body.secret;
  const readers = await Promise.all(['r1', 'r2'].map((name) => startReader(name, guidon.endpoint, set.name)));
  const writers = await Promise.all(
    WRITERS.map(async (name) => runWriter(name, guidon.endpoint, set.name, await keyOf(name))),
  );
  const readings = await Promise.all(readers.map((stop) => stop()));

  const head = await set.stored();
  const commits = [];
  for await (const { changes, ...commit } of set.log.newestFirst(head.revision, 100)) {
    commits.unshift({ ...commit, mark: changes.find(({ key }) => key === 'last')?.value.variants[0].name ?? 'toggle' });
  }
  await guidon.close();

  for (const { name, acknowledged, unconfirmed } of writers) {
    const own = new Map(commits.filter(({ by }) => by.name === name).map(({ revision, mark }) => [revision, mark]));
    expect([...own]).toEqual(expect.arrayContaining([...acknowledged]));
    expect(own.size).toBeLessThanOrEqual(acknowledged.size + unconfirmed);
    expect(acknowledged.size).toBeGreaterThan(WRITES_EACH / 3);
  }
  const marks = commits.map(({ mark }) => mark).filter((mark) => mark !== 'toggle');
  expect([new Set(commits.map(({ id }) => id)).size, new Set(marks).size]).toEqual([head.revision, marks.length]);
  expect(head.content.flags.get('first').variants[0].name).toBe(marks.at(-1));

  const markAt = (revision) => commits.slice(0, revision).findLast(({ mark }) => mark !== 'toggle')?.mark;
  for (const answers of readings) {
    expect(answers.filter(({ status }) => status !== 200)).toEqual([]);
    const revisions = answers.map(({ body }) => body.revision);
    expect(revisions).toEqual(revisions.toSorted((a, b) => a - b));
    expect(new Set(revisions).size).toBeGreaterThan(5);
    for (const { body } of answers) {
      const mark = markAt(body.revision);
      expect(body.features.map(({ variant }) => variant.name)).toEqual(mark ? [mark, mark] : []);
    }
  }

  const total = (count) => writers.reduce((sum, writer) => sum + count(writer), 0);
  const figures = {
    acknowledged: total(({ acknowledged }) => acknowledged.size),
    killedInCommit: total(({ kills }) => kills.commit),
    killedInCheckpoint: total(({ kills }) => kills.checkpoint),
    lookups: readings.flat().length,
  };
  console.info(`Seed ${SEED}: ${JSON.stringify(figures)}`);
  expect(Math.min(...Object.values(figures))).toBeGreaterThan(0);
});
