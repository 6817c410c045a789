import { expect, onTestFinished, test } from 'vitest';
import { CLOCK_LIMITS } from '../../lib/scripts/limits.ts';
import { startGuidon } from '../support/guidon.ts';
import { script, startMock, startSandboxWith } from './script-fixtures.ts';

const scripted = (name: string, ...bodies: string[]) => ({
  name,
  enabled: true,
  strategies: bodies.map((body) => ({ name: 'script', parameters: script(body) })),
});

test('a list does not wait out every call of a flag whose host hangs, and the other flags are right', async () => {
  const mock = await startMock(() => {});
  const guidon = await startGuidon();
  const { totalMs, listMs } = CLOCK_LIMITS;
  guidon.services.sandbox = startSandboxWith({ totalMs, listMs }, mock.host).sandbox;
  onTestFinished(guidon.close);
  const call = (path) => `http.call({ url: '${mock.url}/${path}' }, enabled)`;
  const flags = [
    scripted('hangs', call(1), call(2)),
    { name: 'plain', enabled: true },
    scripted('quick', 'enabled()'),
    scripted('refuses', 'disabled()'),
  ];
  const set = await guidon.newSet({ flags });
  expect((await set.get(`/set/${set.name}/features?user_id=ann`)).body).toEqual({ features: ['plain', 'quick'] });

  const explained = await set.post('/api/admin/explain', { context: { userId: 'ann' } });
  expect(explained.status).toBe(200);
  expect(explained.text).toContain('took more than 1.15 s together');
});

test("a flag's next script does not wait for another flag's call", async () => {
  // The first call is answered only once the other flag has got to its second script.
  const held = [];
  const mock = await startMock((_request, response) => held.push(response) === 2 && held.map((each) => each.end()));
  const guidon = await startGuidon();
  onTestFinished(guidon.close);
  guidon.services.sandbox = startSandboxWith({}, mock.host).sandbox;
  const call = (path) => `http.call({ url: '${mock.url}/${path}' }, enabled)`;
  const set = await guidon.newSet({ flags: [scripted('first', call(1)), scripted('second', 'disabled()', call(2))] });
  expect((await set.get(`/set/${set.name}/features?user_id=ann`)).body).toEqual({ features: ['first', 'second'] });
});
