import { expect, test } from 'vitest';
import { flagProblems, segmentProblems } from '../../lib/engine/problems.ts';
import { constrained, contentOf, using } from './sets.ts';

const BAD = { contextName: 'a', operator: 'EQUALS' };
const GOOD = { contextName: 'a', operator: 'IN', values: [] };
const needs = (feature) => ({ dependencies: [{ feature }] });

function problemsOf(flag) {
  const others = [{ name: 'old', archived: true }, { name: 'top' }, { name: 'middle', ...needs('top') }];
  const content = contentOf([flag, ...others], { segments: [{ id: 1, constraints: null }] });
  return flagProblems(content.flags.get('f'), content);
}

test.each([
  ['error', 'strategies[0].constraints[1].operator', constrained(GOOD, BAD)],
  ['error', 'strategies[0].constraints[0].value', constrained({ contextName: 'a', operator: 'REGEX', value: '(?=a)' })],
  ['error', 'strategies[0].parameters.percentage', using('canary', { percentage: 101 })],
  ['error', 'strategies[0].parameters.rollout', using('flexibleRollout', { rollout: ' ' }, { disabled: true })],
  ['error', 'strategies[0].parameters.at', using('releaseDate', { at: '2030-01-01T00:00:00' })],
  ['error', 'strategies[0].parameters.to', using('dateRange', { from: '2031-01-01T00:00Z', to: '2030-01-01T00:00Z' })],
  ['error', 'strategies[0].parameters.end', using('hourRange', { start: '9:00', end: '24:01' })],
  ['error', 'strategies[0].parameters.timeZone', using('hourRange', { start: '9:00', end: '10:00', timeZone: 'Mars' })],
  ['error', 'strategies[0].parameters.IPs', using('remoteAddress', { IPs: '10.0.0.1, 10.0.0.0/33' })],
  ['error', 'strategies[0].segments[0]', using('default', {}, { segments: [2] })],
  ['error', 'dependencies[0].feature', needs('f')],
  ['error', 'dependencies[0].feature', needs('old')],
  ['error', 'dependencies[0].feature', needs('nobody')],
  ['warning', 'dependencies[0].feature', needs('middle')],
  ['warning', 'strategies[0].name', using('byTenant')],
  ['warning', 'strategies[0].parameters.type', using('script', { type: 'scala', script: '' })],
  ['warning', 'strategies[0].parameters.ref', using('globalScript', { ref: 'later' })],
  ['warning', 'strategies[0].segments[0]', using('default', {}, { segments: [1] })],
])('one %s is reported at %s', (severity, field, flag) => {
  expect(problemsOf(flag)).toMatchObject([{ severity, field }]);
});

test('a sound flag has no problems, nor has an archived one whose parent is gone', () => {
  expect(problemsOf({ ...constrained(GOOD), ...needs('top') })).toEqual([]);
  expect(problemsOf({ archived: true, ...needs('old') })).toEqual([]);
});

test('a message stays the same when its rule moves', () => {
  expect(problemsOf(constrained(GOOD, BAD))[0].message).toBe(problemsOf(constrained(BAD))[0].message);
});

test("a segment's problems are its constraints'", () => {
  const of = (constraints) => segmentProblems({ id: 1, name: 's', description: '', constraints });
  expect(of([GOOD, BAD])).toMatchObject([{ field: 'constraints[1].operator', severity: 'error' }]);
  expect(of(null)).toMatchObject([{ field: 'constraints', severity: 'warning' }]);
});
