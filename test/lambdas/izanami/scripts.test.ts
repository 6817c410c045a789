import { describe, expect, onTestFinished, test } from 'vitest';
import { script, startMock } from '../../scripts/script-fixtures.ts';
import { startGuidon, useGuidon } from '../../support/guidon.ts';
import { feature, isActive, lines, storedFlag } from './features.ts';

const guidon = useGuidon();
const shared = { id: 'p:s', name: 'Shared', description: 'For all', source: script('enabled()') };

describe('a script', () => {
  test('gets the context exactly as it was sent', async () => {
    const sent = '{"id":7,"tags":["a"],"deep":{"n":null},"__proto__":1}';
    const set = await guidon.newSet();
    await set.post(
      '/api/features',
      feature('f', 'SCRIPT', script(`JSON.stringify(context) === '${sent}' ? enabled() : disabled()`)),
    );
    expect(await isActive(set, 'f', sent)).toBe(true);
  });

  test.each([
    ['loops for ever', 'for (;;);', /100 ms/],
    ['recurses for ever', 'const f = () => f() + 1; f();', /stack/i],
    ['hoards memory', 'const all = []; for (;;) all.push(new Uint8Array(1e6));', /32 MB/],
    ['pushes long strings', 'const all = []; for (;;) all.push("x".repeat(1e6));', /32 MB|100 ms/],
    ['hides in a built-in', 'Array.prototype.indexOf.call({length: 3e8}, 1); enabled();', /100 ms/],
    ['throws', 'throw new Error("no plan")', /no plan/],
    ['never answers', '', /enabled\(\)/],
  ])('that %s is off with a reason, and the next request is served', async (_, body, reason) => {
    const set = await guidon.newSet();
    await set.post(
      '/api/features.ndjson',
      lines(feature('bad', 'SCRIPT', script(body)), feature('good', 'SCRIPT', shared.source)),
    );
    const as = { key: await set.newKey('read') };
    expect((await set.get('/api/features/bad/check', as)).body).toEqual({
      active: false,
      reason: expect.stringMatching(reason),
    });
    expect((await set.get('/api/features/good/check', as)).body).toEqual({ active: true });
  });

  test('with a syntax error is refused with its line, wherever it is written', async () => {
    const set = await guidon.newSet();
    const source = script('\n\nif (;');
    for (const answer of [
      await set.post('/api/features', feature('f', 'SCRIPT', source)),
      await set.post('/api/scripts', { ...shared, source }),
    ]) {
      expect(answer).toMatchObject({
        status: 400,
        body: { message: expect.stringContaining('on line 3 of its script') },
      });
    }
    const upload = await set.post('/api/scripts.ndjson', lines(shared, { id: 'bad', source }));
    expect(upload.body.message).toMatch(/^Line 2: Global script "bad" has a syntax error on line 3/);
    expect((await set.stored()).revision).toBe(0);
  });

  test.each(['kotlin', 'scala'])('in %s is kept unchanged, warned of, and off', async (type) => {
    const set = await guidon.newSet();
    const written = feature('f', 'SCRIPT', { type, script: 'val on = true\r\n' });
    const warning = expect.stringMatching(new RegExp(`${type}.* cannot run here`, 'i'));
    expect((await set.post('/api/features', written)).headers.get('x-warning')).toEqual(warning);
    expect((await set.get('/api/features.ndjson')).text).toBe(`${lines(written)}\n`);
    expect((await set.get('/api/features/f/check')).body).toEqual({ active: false, reason: warning });

    const upload = await set.post('/api/features.ndjson', lines({ ...written, id: 'g' }, { ...written, id: 'h' }));
    expect(upload.body).toMatchObject({ success: 2, warnings: [warning, warning] });
    expect(upload.headers.get('x-warning')).toEqual(warning);
    const scripts = await set.post('/api/scripts.ndjson', lines({ id: 's', source: written.parameters }));
    expect(scripts.body.warnings).toEqual([warning]);
  });

  test('reaches a host in GUIDON_SCRIPT_HOSTS, and no other', async () => {
    const [listed, unlisted] = [await startMock(), await startMock()];
    const server = await startGuidon({ env: { GUIDON_SCRIPT_HOSTS: listed.host }, demo: false });
    onTestFinished(() => server.close());
    const call = `http.call({url: context.url, method: 'POST', body: context.id}, (error, body) => {
      if (error) throw new Error(error);
      return body === 'yes' ? enabled() : disabled();
    })`;
    await server.post('/api/features', feature('f', 'SCRIPT', script(call)));

    expect(await isActive(server, 'f', { id: 'ann', url: `${listed.url}/plan` })).toBe(true);
    expect(listed.requests).toMatchObject([{ method: 'POST', url: '/plan', body: 'ann' }]);
    const refused = await server.post('/api/features/f/check', { id: 'ann', url: unlisted.url });
    expect(refused.body).toEqual({ active: false, reason: expect.stringContaining('GUIDON_SCRIPT_HOSTS') });
    expect(unlisted.sockets).toEqual([]);
  });
});

describe('a global script', () => {
  test('decides its features from when it is created until it is deleted', async () => {
    const set = await guidon.newSet();
    await set.post('/api/features', feature('f', 'GLOBAL_SCRIPT', { ref: 'p:s' }));
    expect((await set.get('/api/features/f/check')).body).toEqual({
      active: false,
      reason: expect.stringContaining('does not exist'),
    });

    expect(await set.post('/api/scripts', shared)).toMatchObject({ status: 201, body: shared });
    expect((await set.post('/api/scripts', shared)).body.errors).toEqual([
      { message: 'error.data.exists', args: ['p:s'] },
    ]);
    expect((await set.get('/api/scripts/p:s')).body).toEqual(shared);
    expect((await set.get('/api/scripts?pattern=p:*')).body).toMatchObject({
      results: [shared],
      metadata: { count: 1 },
    });
    expect(await isActive(set, 'f')).toBe(true);

    await set.patch('/api/scripts/p:s', [{ op: 'replace', path: '/source', value: script('disabled()') }]);
    expect(await isActive(set, 'f')).toBe(false);
    await set.put('/api/scripts/p:s', shared);
    const deleted = await set.delete('/api/scripts/p:s');
    expect(deleted.body).toEqual(shared);
    expect(JSON.parse(deleted.headers.get('x-warning'))).toContain('off in "f"');
    expect(await isActive(set, 'f')).toBe(false);
    expect((await set.get('/api/scripts/p:s')).status).toBe(404);
  });

  test('takes its features along when it is renamed, but not onto a taken id', async () => {
    const set = await guidon.newSet();
    await set.post('/api/scripts.ndjson', lines(shared, { ...shared, id: 'taken' }));
    await set.post('/api/features', feature('f', 'GLOBAL_SCRIPT', { ref: 'p:s' }));
    for (const id of ['taken', 'guidon:rules'])
      expect((await set.put('/api/scripts/p:s', { ...shared, id })).status).toBe(400);
    await set.put('/api/scripts/p:s', { ...shared, id: 'new' });
    expect((await storedFlag(set, 'f')).strategies[0].parameters).toEqual({ ref: 'new' });
    expect([...(await set.stored()).content.scripts.keys()].sort()).toEqual(['new', 'taken']);
  });

  test('is downloaded and uploaded like a feature', async () => {
    const set = await guidon.newSet();
    await set.post('/api/scripts', shared);
    const edited = lines({ ...shared, name: 'Edited' });
    expect((await set.post('/api/scripts.ndjson', edited)).body.success).toBe(0);
    expect((await set.post('/api/scripts.ndjson?strategy=Replace', edited)).body.success).toBe(1);
    expect((await set.get('/api/scripts.ndjson')).text).toBe(`${edited}\n`);
  });
});
