import { describe, expect, test } from 'vitest';
import { isTimeZone } from '../../lib/model/time-zone.ts';
import { constrained, setOf, using, verdictOf } from './sets.ts';

const isOn = (flag, context, question) => verdictOf(setOf([flag]), context, question).on;
const isOnAt = (flag, time, timeZone = 'UTC') =>
  verdictOf(setOf([flag], { timeZone }), {}, { now: Date.parse(time) }).on;

describe('rollouts', () => {
  test.each([
    ['u9', 50, true],
    ['u13', 50, false],
    ['u26', 0, false],
    ['u41', 100, true],
  ])('flexibleRollout gives %s at %d percent the verdict %s', (userId, rollout, on) => {
    expect(isOn(using('flexibleRollout', { rollout, groupId: 'f' }), { userId })).toBe(on);
  });

  test.each([
    ['canary', 13],
    ['izanamiPercentage', 38],
  ])('%s passes a bucket below the percentage, given as a number or as text', (name, bucket) => {
    expect(isOn(using(name, { percentage: bucket }), { userId: 'me2' })).toBe(false);
    expect(isOn(using(name, { percentage: String(bucket + 1) }), { userId: 'me2' })).toBe(true);
  });

  test('without a user, canary passes only at 100 and izanamiPercentage never', () => {
    expect(isOn(using('canary', { percentage: 99 }), { userId: '' })).toBe(false);
    expect(isOn(using('canary', { percentage: 100 }), {})).toBe(true);
    expect(isOn(using('izanamiPercentage', { percentage: 100 }), {})).toBe(false);
  });

  test.each(['gradualRolloutRandom', 'GradualRolloutRandom'])('%s follows the draw', (name) => {
    expect(isOn(using(name, { percentage: '10' }), {}, { random: () => 0.099 })).toBe(true);
    expect(isOn(using(name, { percentage: '10' }), {}, { random: () => 0.1 })).toBe(false);
  });
});

describe('lists', () => {
  test('ActiveForUserWithId reads userIdList', () => {
    const flag = using('ActiveForUserWithId', { userIdList: '123, 221,998' });
    expect(['221', '22'].map((userId) => isOn(flag, { userId }))).toEqual([true, false]);
  });

  test('ids in a JSON list may hold commas', () => {
    expect(isOn(using('userWithId', { userIds: ['a,b', 7] }), { userId: 'a,b' })).toBe(true);
  });

  test("applicationHostname reads the caller's hostname property, in any case", () => {
    const flag = using('applicationHostname', { hostNames: 'Web-1,web-2' });
    expect(isOn(flag, { properties: { hostname: 'WEB-1' } })).toBe(true);
    expect(isOn(flag, {})).toBe(false);
  });

  test('remoteAddress takes ranges, and no shorthand addresses', () => {
    const flag = using('remoteAddress', { IPs: '127.0.0.0/8, ::1' });
    const addresses = ['127.3.2.1', '::1', '127.1', '128.0.0.1'];
    expect(addresses.map((remoteAddress) => isOn(flag, { remoteAddress }))).toEqual([true, true, false, false]);
  });
});

describe('time', () => {
  test('releaseDate passes from its very millisecond', () => {
    const flag = using('releaseDate', { at: '2030-01-01T01:00:00+01:00' });
    expect(isOnAt(flag, '2029-12-31T23:59:59.999Z')).toBe(false);
    expect(isOnAt(flag, '2030-01-01T00:00:00Z')).toBe(true);
  });

  test('dateRange includes both ends', () => {
    const flag = using('dateRange', { from: '2030-01-01T00:00:00Z', to: '2030-01-02T00:00:00Z' });
    const times = ['2029-12-31T23:59:59.999Z', '2030-01-01T00:00Z', '2030-01-02T00:00Z', '2030-01-02T00:00:00.001Z'];
    expect(times.map((time) => isOnAt(flag, time))).toEqual([false, true, true, false]);
  });

  test.each([
    ['9:05', '17:00', 'UTC', '2030-01-01T09:04:59.999Z', false],
    ['9:05', '17:00', 'UTC', '2030-01-01T09:05Z', true],
    ['9:05', '17:00', 'UTC', '2030-01-01T16:59:59.999Z', true],
    ['9:05', '17:00', 'UTC', '2030-01-01T17:00Z', false],
    ['0:00', '24:00', 'Asia/Kathmandu', '2030-01-01T18:14:59Z', true],
    ['22:00', '6:00', 'Asia/Kathmandu', '2030-01-01T16:14Z', false],
    ['22:00', '6:00', 'Asia/Kathmandu', '2030-01-01T16:15Z', true],
    ['22:00', '6:00', 'Asia/Kathmandu', '2030-01-01T18:15Z', true],
    ['22:00', '6:00', 'Asia/Kathmandu', '2030-01-02T00:15Z', false],
    // London skips 1:00 to 2:00 on 31 March 2030, and has that hour twice on 27 October.
    ['1:00', '2:00', 'Europe/London', '2030-03-31T00:59Z', false],
    ['1:00', '2:00', 'Europe/London', '2030-03-31T01:00Z', false],
    ['1:30', '3:00', 'Europe/London', '2030-03-31T01:00Z', true],
    ['1:30', '3:00', 'Europe/London', '2030-03-31T02:00Z', false],
    ['1:00', '1:30', 'Europe/London', '2030-10-27T00:15Z', true],
    ['1:00', '1:30', 'Europe/London', '2030-10-27T00:45Z', false],
    ['1:00', '1:30', 'Europe/London', '2030-10-27T01:15Z', true],
  ])("hourRange %s to %s in the set's zone %s, at %s, is %s", (start, end, zone, time, on) => {
    expect(isOnAt(using('hourRange', { start, end }), time, zone)).toBe(on);
  });

  test("an hourRange's own zone beats the set's", () => {
    const flag = using('hourRange', { start: '9:00', end: '10:00', timeZone: 'Asia/Tokyo' });
    expect(isOnAt(flag, '2030-01-01T00:30Z', 'Europe/Paris')).toBe(true);
  });

  test.each([
    ['DATE_AFTER', { value: '2040-01-01T00:00:00Z' }],
    ['STR_STARTS_WITH', { values: ['2050'] }],
  ])('no caller can move the clock for %s', (operator, operand) => {
    const flag = constrained({ contextName: 'currentTime', operator, ...operand });
    expect(isOn(flag, { properties: { currentTime: '2050-01-01T00:00:00Z' } })).toBe(false);
    expect(isOnAt(flag, '2050-01-01T00:00:00Z')).toBe(true);
  });

  test('only IANA names are time zones', () => {
    expect(['UTC', 'Europe/London', 'Etc/GMT+1'].filter(isTimeZone)).toHaveLength(3);
    expect(['', 'Mars/Olympus', '+01:00', 'constructor'].filter(isTimeZone)).toEqual([]);
  });
});
