import { expect } from 'vitest';
import { DEMO_ALIAS, DEMO_SET } from '../../lib/local/demo.ts';
import buckets from '../fixtures/buckets.json' with { type: 'json' };
import { clientFor } from './guidon.ts';

async function read(url: string, path: string) {
  const answer = await clientFor(url, { key: null }).get(path, { headers: { accept: 'application/json' } });
  expect(answer.status).toBe(200);
  expect(answer.headers.get('content-type')).toBe('application/json');
  return answer.body;
}

const gives = (path: string, body: object) => async (url: string) => expect(await read(url, path)).toEqual(body);

/** One flag at each percentage, so that the number of flags that a user lacks is the user's bucket. */
async function bucketsHold(url: string) {
  const admin = clientFor(url);
  const features = Object.fromEntries(
    Array.from({ length: 100 }, (_, n) => [`p${n + 1}`, { pctUsers: (n + 1) / 100 }]),
  );
  await admin.post('/set', { channelSet: 'buckets', public: true });
  expect((await admin.put('/set/buckets', { features }, { headers: { 'if-match': '0' } })).status).toBe(200);
  for (const { id, canary } of buckets) {
    const answer = await read(url, `/set/buckets/features?user_id=${encodeURIComponent(id)}`);
    expect([id, 100 - answer.features.length]).toEqual([id, canary]);
  }
}

/** What Feature Flipper's clients expect of a server that has the demo and the tests' root key. Run them in order. */
export const flipperClientCases: [string, (url: string) => Promise<void>][] = [
  ['lists the public sets', gives('/sets', { featureSets: [DEMO_SET] })],
  ["lists a set's aliases", gives(`/set/${DEMO_SET}/aliases`, { aliases: [DEMO_ALIAS] })],
  ...[DEMO_SET, DEMO_ALIAS].flatMap((id) => [
    [`lists what everybody has in ${id}`, gives(`/set/${id}/features`, { features: ['comments'] })],
    [
      `gives the user in bucket 0 the 10% feature of ${id}`,
      gives(`/set/${id}/features?user_id=me`, { features: ['comments', 'threaded_comments'] }),
    ],
    [
      `keeps it from the user in bucket 13 of ${id}`,
      gives(`/set/${id}/features?user_id=me2`, { features: ['comments'] }),
    ],
    [`takes an empty user as none in ${id}`, gives(`/set/${id}/features?user_id=`, { features: ['comments'] })],
  ]),
  ['puts every recorded user in the recorded bucket', bucketsHold],
];
