import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { writtenPercentage } from '../../../lib/model/ramp.ts';
import { fileJson } from '../../../lib/model/size.ts';
import { oddFlag, oddSegment, sample } from '../../interop/generated.ts';
import { useGuidon } from '../../support/guidon.ts';

const guidon = useGuidon({ demo: false });

async function expectNoChange(set, answers) {
  const before = await set.stored();
  for (const answer of answers) {
    const imported = await set.post('/api/admin/state/import', fileJson(answer));
    expect(imported.status, imported.text).toBe(202);
    for (const flag of answer.features.slice(0, 10)) {
      expect((await set.put(`/api/admin/features/${flag.name}`, flag)).status).toBe(200);
    }
  }
  const after = await set.stored();
  expect(after.content).toEqual(before.content);
  expect(after.revision).toBe(before.revision);
}

test('writing back what Guidon 0.1.0 served to SDKs changes nothing', async () => {
  // That release rendered these answers from the stored flags.
  const { stored, answers } = JSON.parse(readFileSync('test/fixtures/client-answers-0.1.0.json', 'utf8'));
  const set = await guidon.newSet();
  await set.post('/api/admin/state/import', stored);
  expect((await set.stored()).content.flags.size).toBe(stored.features.length);
  await expectNoChange(set, answers);
});

test('writing back what SDKs get of the oddest flags changes nothing', async () => {
  const flags = [...sample(oddFlag([]), 60, 1), ...sample(oddFlag(['f0', 'f1', 'f2', 'f3']), 60, 2)].filter(
    ({ strategies }) => strategies.every((each) => !each.ramp || writtenPercentage(each) !== undefined),
  );
  const segments = sample(oddSegment, 3).map((segment, at) => ({ ...segment, id: at + 1, name: `s${at}` }));
  const set = await guidon.newSet({ flags: flags.map((flag, at) => ({ ...flag, name: `f${at}` })) });
  await set.edit((draft) => {
    for (const segment of segments) draft.segments.set(String(segment.id), { description: '', ...segment });
  });
  const answers = ['4.0.0', '5.2.2'].map(async (specification) => {
    const { text } = await set.get('/api/client/features', { headers: { 'Unleash-Client-Spec': specification } });
    return JSON.parse(text);
  });
  await expectNoChange(set, await Promise.all(answers));
});
