import { afterEach, expect, test } from 'vitest';
import { useGuidon } from '../../support/guidon.ts';
import { feature, isActive, pathOf, storedFlag } from './features.ts';

const guidon = useGuidon();
afterEach(() => {
  guidon.time.now = undefined;
});

async function create(strategy: string, parameters: object, timeZone = 'Europe/London') {
  const set = await guidon.newSet({ timeZone });
  return { set, answer: await set.post('/api/features', feature('f', strategy, parameters)) };
}

/** In London, the clocks of 2030 go forward on 31 March and back on 27 October, both at 01:00 UTC. */
test.each([
  [
    'a release starts on its second',
    'RELEASE_DATE',
    { releaseDate: '01/07/2030 09:00' },
    { '07-01T07:59:59.999': false, '07-01T08:00': true },
  ],
  [
    'a release set for winter follows winter time',
    'RELEASE_DATE',
    { releaseDate: '02/11/2030 09:00' },
    { '11-02T08:59:59.999': false, '11-02T09:00': true },
  ],
  [
    'a date range holds both ends, across the change to summer time',
    'DATE_RANGE',
    { from: '2030-03-31 00:59:59', to: '2030-03-31 02:00:00' },
    { '03-31T00:59:58.999': false, '03-31T00:59:59': true, '03-31T01:00': true, '03-31T01:00:00.001': false },
  ],
  [
    'a date range holds all of the repeated hour',
    'DATE_RANGE',
    { from: '2030-10-27 00:30:00', to: '2030-10-27 02:00:00' },
    { '10-26T23:29:59': false, '10-26T23:30': true, '10-27T00:30': true, '10-27T02:00': true, '10-27T02:00:01': false },
  ],
  [
    'an hour range holds its start and not its end',
    'HOUR_RANGE',
    { startDate: '9:05', endDate: '18:30' },
    { '01-10T09:04:59': false, '01-10T09:05': true, '01-10T18:29:59': true, '01-10T18:30': false, '07-10T08:05': true },
  ],
  [
    'an hour range crosses midnight, on a short night and a long one',
    'HOUR_RANGE',
    { startAt: '22:00', endAt: '06:00' },
    {
      '03-30T21:59': false,
      '03-30T22:00': true,
      '03-31T00:00': true,
      '03-31T04:59': true,
      '03-31T05:00': false,
      '10-26T20:59': false,
      '10-26T21:00': true,
      '10-27T05:59': true,
      '10-27T06:00': false,
    },
  ],
  [
    'a skipped hour never passes, and a repeated one passes twice',
    'HOUR_RANGE',
    { startAt: '01:15', endAt: '01:45' },
    { '03-31T00:30': false, '03-31T01:30': false, '10-27T00:30': true, '10-27T01:00': false, '10-27T01:30': true },
  ],
])('%s', async (_, strategy, parameters, expected) => {
  const { set } = await create(strategy, parameters);
  const verdicts = {};
  for (const time of Object.keys(expected)) {
    guidon.time.now = Date.parse(`2030-${time}Z`);
    verdicts[time] = await isActive(set, 'f');
  }
  expect(verdicts).toEqual(expected);
});

test.each([
  ['01/02/2030 09:00', 'Europe/Paris', '2030-02-01T08:00:00.000Z', '01/02/2030 09:00:00'],
  ['01.07.2030 9:00:05', 'Europe/Paris', '2030-07-01T07:00:05.000Z', '01/07/2030 09:00:05'],
  ['2030-07-01 09:00:00', 'Asia/Kathmandu', '2030-07-01T03:15:00.000Z', '01/07/2030 09:00:00'],
  ['2030-07-01T09:00:00', 'America/St_Johns', '2030-07-01T11:30:00.000Z', '01/07/2030 09:00:00'],
  ['2030-07-01T09:00:00.25Z', 'Europe/Paris', '2030-07-01T09:00:00.250Z', '01/07/2030 11:00:00'],
  ['2030-10-27T01:30:00+01:00', 'Europe/London', '2030-10-27T00:30:00.000Z', '27/10/2030 01:30:00'],
  ['2030/07/01', 'UTC', '2030-07-01T00:00:00.000Z', '01/07/2030 00:00:00'],
  ['31/12/9999 23:59:59', 'America/New_York', '9999-12-31T23:59:59.000-05:00', '31/12/9999 23:59:59'],
])('%s in %s is %s', async (releaseDate, timeZone, at, shown) => {
  const { set, answer } = await create('RELEASE_DATE', { releaseDate }, timeZone);
  expect(answer.body.parameters).toEqual({ releaseDate: shown });
  expect((await storedFlag(set, 'f')).strategies[0].parameters).toEqual({ at });
});

test.each([
  ['31/03/2030 01:30', 'does not exist in Europe/London'],
  ['27/10/2030 01:30', 'Write 2030-10-27T01:30:00+01:00 or 2030-10-27T01:30:00+00:00'],
  ['12/13/2030 09:00', 'day first'],
  ['1/2/2030 09:00', 'day first'],
  ['30/02/2030 09:00', 'day first'],
  ['01/02/30 09:00', 'day first'],
  ['01/02/2030 9:00 PM', 'day first'],
])('%s is refused, not guessed', async (releaseDate, cause) => {
  const { answer } = await create('RELEASE_DATE', { releaseDate });
  expect(answer).toMatchObject({ status: 400, body: { message: expect.stringContaining(cause) } });
});

test('a range that ends on a bare day is refused, since it would leave that day out', async () => {
  const { answer } = await create('DATE_RANGE', { from: '2030-01-01', to: '2030-01-31' });
  expect(answer.body.message).toContain('parameters.to: needs a time of day');
});

test('no caller can move the clock, not even an admin', async () => {
  const { set } = await create('RELEASE_DATE', { releaseDate: '01/01/2090 00:00' });
  const at = '2091-01-01T00:00:00Z';
  const context = { at, currentTime: at, now: at, properties: { currentTime: at } };
  const headers = { date: new Date(at).toUTCString() };
  expect((await set.post(`${pathOf('f')}/check?at=${at}`, context, { headers })).body).toEqual({ active: false });
  expect((await set.post(`/api/tree/features?at=${at}`, context, { headers })).body.f).toEqual({ active: false });
});

test('a poll with an old ETag sees a release that time has brought', async () => {
  const { set } = await create('RELEASE_DATE', { releaseDate: '01/01/2090 00:00' });
  const headers = { 'if-none-match': (await set.get('/api/tree/features')).headers.get('etag') };
  expect((await set.get('/api/tree/features', { headers })).status).toBe(304);
  guidon.time.now = Date.parse('2090-01-01T00:00Z');
  expect((await set.get('/api/tree/features', { headers })).body).toEqual({ f: { active: true } });
});
