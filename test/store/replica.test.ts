import { randomUUID } from 'node:crypto';
import { DynamoDBDocumentClient, PutCommand, QueryCommand } from '@aws-sdk/lib-dynamodb';
import { mockClient } from 'aws-sdk-client-mock';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { PATIENCE_MS } from '../../lib/store/replica.ts';
import { Store } from '../../lib/store/store.ts';
import { dynamoClient, Table } from '../../lib/store/table.ts';
import { useDatabase } from '../support/database.ts';
import { countOf, increment, noise, put } from './writing.ts';

const database = useDatabase();
const failure = (name: string) => Object.assign(new Error(name), { name });
const never = () => new Promise(() => {});

let id: string;
let now: number;
let replica: ReturnType<Store['set']>;
let reads: ReturnType<typeof vi.spyOn>;
let dynamo: ReturnType<typeof mockClient>;
let real: { put(input: object): Promise<unknown>; query(input: object): Promise<unknown> };

/** Faults go into one instance's client. Whatever a test does not break reaches the real engine. */
beforeEach(() => {
  const client = DynamoDBDocumentClient.from(dynamoClient(database.endpoint));
  real = { put: (input) => client.send(new PutCommand(input)), query: (input) => client.send(new QueryCommand(input)) };
  const from = vi.spyOn(DynamoDBDocumentClient, 'from');
  const table = new Table(dynamoClient(database.endpoint), database.tableName, () => now);
  reads = vi.spyOn(table, 'query');
  dynamo = mockClient(from.mock.results[0].value);
  from.mockRestore();
  heal();

  id = randomUUID();
  now = Date.now();
  replica = new Store(table, () => now).set(id);
});
afterEach(() => dynamo.restore());

function heal() {
  dynamo.on(PutCommand).callsFake(real.put);
  dynamo.on(QueryCommand).callsFake(real.query);
}

const read = (options = {}) => replica.read({ maxAgeMs: 500, deadline: now + PATIENCE_MS, ...options });
const patientRead = () => read({ deadline: now + 10_000 });
const elsewhere = () => database.store().set(id);
/** Not counting one that is sent again, as it may be on a busy machine. */
const queries = () => reads.mock.calls.length;

describe('a replica', () => {
  it('makes no call while it is fresh, and one for all requests after that', async () => {
    await read();
    await increment(elsewhere());
    dynamo.resetHistory();
    reads.mockClear();
    now += 499;
    expect((await read()).snapshot.revision).toBe(0);
    expect(dynamo.calls()).toHaveLength(0);

    now += 1;
    const readings = await Promise.all(Array.from({ length: 50 }, patientRead));
    expect(new Set(readings.map(({ snapshot }) => snapshot.revision))).toEqual(new Set([1]));
    expect(queries()).toBe(1);
  });

  it('does not take a clock that was set back for freshness', async () => {
    await read();
    await increment(elsewhere());
    now -= 60_000;
    expect((await patientRead()).snapshot.revision).toBe(1);
  });

  it('does not go back when a slow read ends after a write', async () => {
    await read();
    now += 500;
    dynamo.resetHistory();
    let finish: () => void;
    const held = new Promise((resolve) => {
      finish = () => resolve({ Items: [] });
    });
    dynamo
      .on(QueryCommand)
      .callsFakeOnce(() => held)
      .callsFake(real.query);
    const slow = patientRead();
    await increment(replica);
    finish();
    expect((await slow).snapshot.revision).toBe(1);
  });
});

describe('a write', () => {
  it('outlasts throttling', async () => {
    const throttled = failure('ProvisionedThroughputExceededException');
    dynamo.on(PutCommand).rejectsOnce(throttled).rejectsOnce(throttled).callsFake(real.put);
    await increment(replica);
    expect(countOf((await elsewhere().log.load()).content)).toBe(1);
  });

  it.each([
    ['is cut off', () => Promise.reject(failure('ECONNRESET'))],
    ['never comes', never],
  ])('commits once when the reply to its Put %s and others write on', async (_, loseReply) => {
    const putAndLose = async (input) => {
      await real.put(input);
      await increment(elsewhere());
      return loseReply();
    };
    dynamo.on(PutCommand).callsFakeOnce(putAndLose).callsFake(real.put);
    expect((await increment(replica)).snapshot.revision).toBe(1);
    const { revision, content } = await elsewhere().log.load();
    expect([revision, countOf(content)]).toEqual([2, 2]);
  });

  it('runs its edit again on the state of the writer that beat it', async () => {
    const loseRace = async (input) => {
      await increment(elsewhere());
      return real.put(input);
    };
    dynamo.on(PutCommand).callsFakeOnce(loseRace).callsFake(real.put);
    expect(countOf((await increment(replica)).snapshot.content)).toBe(2);
  });

  it('gives up cleanly after 15 seconds of lost races', async () => {
    dynamo.on(PutCommand).callsFake(async (input) => {
      await increment(elsewhere());
      now += 5000;
      return real.put(input);
    });
    await expect(put(replica, 'loser')).rejects.toMatchObject({ status: 503, code: 'too_many_writers' });
    const { revision, content } = await elsewhere().log.load();
    expect([revision, content.flags.has('loser')]).toEqual([3, false]);
  });

  it('leaves no trace when it fails between the parts of a large commit', async () => {
    dynamo.on(PutCommand).callsFakeOnce(real.put).rejects(failure('InternalServerError'));
    await expect(put(replica, 'large', noise(1_000_000, id))).rejects.toMatchObject({ status: 503 });
    expect((await elsewhere().log.load()).revision).toBe(0);
  });

  it('stands when its checkpoint cannot be written', async () => {
    const noCheckpoints = (input) =>
      input.Item.pk.startsWith('checkpoint') ? Promise.reject(failure('AccessDeniedException')) : real.put(input);
    dynamo.on(PutCommand).callsFake(noCheckpoints);
    for (let done = 0; done < 17; done++) await increment(replica);
    expect(countOf((await elsewhere().log.load()).content)).toBe(17);
  });
});

describe.each([
  ['fails', () => Promise.reject(failure('InternalServerError'))],
  ['hangs', never],
])('when DynamoDB %s', (_, fault) => {
  it('a warm replica answers from its last good state, pauses, and recovers', async () => {
    await increment(replica);
    await increment(elsewhere());
    dynamo.on(QueryCommand).callsFake(fault);
    now += 7000;
    expect(await read()).toMatchObject({ snapshot: { revision: 1 }, staleSeconds: 7 });

    const before = queries();
    for (let request = 0; request < 20; request++) expect((await read()).staleSeconds).toBe(7);
    expect(queries()).toBe(before);

    heal();
    now += 1000;
    expect(await patientRead()).toEqual({ snapshot: expect.objectContaining({ revision: 2 }), currentAt: now });
  });

  it('a cold replica, one that is over an hour behind, and a write all fail with 503', async () => {
    dynamo.on(QueryCommand).callsFake(fault);
    await expect(read()).rejects.toMatchObject({ status: 503 });
    heal();
    await patientRead();
    dynamo.on(QueryCommand).callsFake(fault);
    now += 3_600_000;
    expect((await read()).staleSeconds).toBe(3600);
    now += 1;
    await expect(read()).rejects.toMatchObject({ status: 503 });
    await expect(increment(replica)).rejects.toMatchObject({ status: 503 });
  });
});
