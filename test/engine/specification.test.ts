import { describe, expect, test } from 'vitest';
import { specificationFiles } from '../support/unleash-specification.ts';
import { NOW, setOf, verdictOf } from './sets.ts';

const files = specificationFiles();

const withoutNulls = (value) => JSON.parse(JSON.stringify(value), (_key, each) => each ?? undefined);

test('every case of the specification is loaded', () => {
  expect(files.flatMap((file) => [...file.tests, ...file.variantTests])).toHaveLength(294);
});

describe.each(files)('$name', ({ state, tests, variantTests }) => {
  const flags = withoutNulls(state.features).map(({ name, enabled, strategies, variants, dependencies }) => ({
    name,
    enabled,
    strategies,
    variants,
    dependencies,
  }));
  const set = setOf(flags, { segments: state.segments });
  const ask = ({ toggleName: name, context: { currentTime, ...context } }) =>
    set.get(name) && verdictOf(set, context, { name, now: currentTime ? Date.parse(currentTime) : NOW });

  test.each(tests)('$description', (each) => {
    expect(ask(each)?.on ?? false).toBe(each.expectedResult);
  });

  test.each(variantTests)('$description', (each) => {
    const verdict = ask(each);
    expect({
      name: 'disabled',
      ...verdict?.variant,
      enabled: verdict?.variant !== undefined,
      feature_enabled: verdict?.on ?? false,
    }).toEqual(each.expectedResult);
  });
});
