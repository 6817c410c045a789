import { createServer } from 'node:http';
import { Server } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { DEMO_SET } from '../../lib/local/demo.ts';
import { listen } from '../../lib/local/listening.ts';
import { clientFor } from '../support/guidon.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveProcess } from '../support/serve-process.ts';
import { flipBit, serveFolder, snapshot } from './folders.ts';

describe('guidon serve', () => {
  it('keeps every acknowledged write through kill -9, prints the key once, and stops cleanly on Ctrl-C', async () => {
    const data = scratchFolder();
    const first = await serveProcess(['--data', data]);
    const key = /guidon_\S+/.exec(first.output())[0];
    const acknowledged = [];
    const writing = Array.from({ length: 4 }, async (_, writer) => {
      for (let turn = 0; turn < 100; turn++) {
        const name = `set-${writer}-${turn}`;
        const { status } = await clientFor(first.url, { key }).post('/set', { channelSet: name });
        if (status === 201 && acknowledged.push(name) === 40) await first.stop('SIGKILL');
      }
    });
    await Promise.allSettled(writing);

    const second = await serveProcess(['--data', data]);
    const { body } = await clientFor(second.url, { key }).get('/sets');
    expect(acknowledged.length).toBeGreaterThanOrEqual(40);
    expect(body.featureSets).toEqual(expect.arrayContaining([DEMO_SET, ...acknowledged]));
    expect(second.output()).not.toContain('guidon_');
    expect(await second.stop('SIGINT')).toBe(0);
  });

  it('takes its key from the environment, never logs it, and can start without the demo', async () => {
    const key = 'a-chosen-secret';
    const server = await serveProcess(['--data', scratchFolder(), '--no-demo'], {
      GUIDON_ADMIN_KEY: key,
      POWERTOOLS_LOG_LEVEL: 'INFO',
    });
    const client = clientFor(server.url, { key });
    expect((await client.get('/sets')).body).toEqual({ featureSets: ['default'] });
    const { body } = await client.post('/api/admin/keys', { name: 'app', role: 'evaluate' });
    await server.stop('SIGTERM');

    const logged = JSON.parse(
      server
        .output()
        .split('\n')
        .find((line) => line.startsWith('{')),
    );
    expect(logged).toMatchObject({ actor: 'root', route: 'POST /api/admin/keys', requestId: expect.any(String) });
    expect(server.output()).toMatch(/warning: GUIDON_ADMIN_KEY: .* easy to guess/);
    expect(server.output()).not.toContain(key);
    expect(server.output()).not.toContain(body.secret);
  });

  it('gives the very first request that it accepts a right answer', async () => {
    const free = await listen(createServer(), 0, '127.0.0.1');
    await free.close();
    const started = serveProcess(['--data', scratchFolder(), '--port', new URL(free.url).port]);
    const lookUp = () => fetch(`${free.url}/set/${DEMO_SET}/features`);
    const first = await vi.waitFor(lookUp, { interval: 1, timeout: 30_000 });
    expect(await first.json()).toEqual({ features: ['comments'] });
    await started;
  });

  it('refuses a damaged folder, says why, and touches nothing', async () => {
    const data = scratchFolder();
    await (await serveFolder(data)).close();
    flipBit(join(data, 'guidon-1.data'), 999);
    const before = snapshot(data);
    const server = await serveProcess(['--data', data]);
    expect(await server.stop()).toBe(1);
    expect(server.output()).toMatch(/is damaged: guidon-1.data fails its checksum at byte 0.\nNothing was changed/);
    expect(snapshot(data)).toEqual(before);
  });

  it('listens on its own port and on nothing else', async () => {
    const listening = vi.spyOn(Server.prototype, 'listen');
    onTestFinished(() => listening.mockRestore());
    const { url } = await serveFolder(scratchFolder());
    expect(listening.mock.contexts.map((server) => String(server.address().port))).toEqual([new URL(url).port]);
  });

  it('says what to do when the port or the data folder is in use', async () => {
    const data = scratchFolder();
    const { url } = await serveProcess(['--data', data]);
    const samePort = await serveProcess(['--data', scratchFolder(), '--port', new URL(url).port]);
    const sameFolder = await serveProcess(['--data', data]);
    expect([await samePort.stop(), samePort.output()]).toEqual([
      1,
      expect.stringContaining('Choose another with --port'),
    ]);
    expect([await sameFolder.stop(), sameFolder.output()]).toEqual([
      1,
      expect.stringContaining('another server is using'),
    ]);
  });
});
