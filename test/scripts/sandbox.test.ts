import { describe, expect, test } from 'vitest';
import { script, startSandbox } from './script-fixtures.ts';

describe('answers', () => {
  test('a script decides from its context', async () => {
    const { run } = startSandbox();
    const body = `return context.user === 'zoë\\0🙂' ? enabled() : disabled()`;
    expect(await run(body, { user: 'zoë\0🙂' })).toEqual({ on: true });
    expect(await run(body, { user: 'zoë' })).toEqual({ on: false });
  });

  test('the first answer counts, and may come from a promise', async () => {
    const { run } = startSandbox();
    expect(await run('disabled(); enabled()')).toEqual({ on: false });
    expect(await run('await null; Promise.all([1, 2]).then(enabled)')).toEqual({ on: true });
  });

  test.each([
    ['const enabled = (context, on) => on()', undefined],
    ['function enabled() { return true }', 'called neither enabled() nor disabled()'],
    ['function enabled() { return new Promise(() => {}) }', 'called neither'],
    ['function other() {}', 'does not define the function enabled'],
    ['function enabled(context) {\n\n context.a.b }', 'at line 3: TypeError'],
    ['async function enabled() {\n await 1; throw new Error("late") }', 'at line 2: Error: late'],
    ['function enabled(context, on) { on(); throw "after" }', 'failed: after'],
    ['throw { get stack() { throw 1 } }', 'cannot be shown'],
    ['\nfunction enabled( {{', 'at line 2: SyntaxError'],
  ])('%j has the problem %j', async (text, problem) => {
    const outcome = await startSandbox().sandbox.forRequest(1)({ type: 'javascript', script: text }, {});
    expect(outcome).toEqual(problem ? { on: false, problem: expect.stringContaining(problem) } : { on: true });
  });

  test.each(['Kotlin', 'Scala'])('a %s script is off, and says why', async (language) => {
    const outcome = await startSandbox().sandbox.forRequest(1)(
      { ...script('enabled()'), type: language.toLowerCase() },
      {},
    );
    expect(outcome).toEqual({ on: false, problem: expect.stringContaining(`${language} scripts cannot run`) });
  });

  test('console.log is kept up to its bounds, also when the script then fails', async () => {
    const { run } = startSandbox();
    const { logs } = await run(`console.log('a', 1, { b: [null] }, undefined); for (;;) console.log('x'.repeat(5000))`);
    expect(logs).toEqual(['a 1 {"b":[null]} undefined', ...Array(49).fill('x'.repeat(1000))]);
  });

  test('replacing built-ins lifts no bound', async () => {
    const { run } = startSandbox();
    const { logs } = await run(`String.prototype.slice = JSON.stringify = Array.prototype.join = () => 'x'.repeat(5000);
      console.log(1)`);
    expect(logs).toEqual(['x'.repeat(1000)]);
  });

  test('concurrent requests with hundreds of scripts each get their own answers', async () => {
    const { sandbox } = startSandbox();
    const numbers = Array.from({ length: 200 }, (_, n) => n);
    const request = (divisor) => {
      const run = sandbox.forRequest(1);
      return Promise.all(
        numbers.map((n) => run(script(`(${n} % context.divisor ? disabled : enabled)()`), { divisor })),
      );
    };
    expect(await Promise.all([2, 3].map(request))).toEqual(
      [2, 3].map((d) => numbers.map((n) => ({ on: n % d === 0 }))),
    );
  });

  test('a closed sandbox answers off', async () => {
    const { sandbox, run } = startSandbox();
    await run('enabled()');
    await sandbox.close();
    expect(await run('enabled()')).toEqual({ on: false, problem: expect.stringContaining('closed') });
  });
});

describe('isolation', () => {
  test('no global of the host is there, even by way of a constructor', async () => {
    const { logs } = await startSandbox().run(`
      for (const name of ['process', 'require', 'fetch', 'setTimeout', 'std', 'os', 'WebAssembly', 'tell'])
        for (const from of [enabled, http.call, Math.random, context.constructor])
          console.log(from.constructor('return typeof ' + name)())`);
    expect(logs).toEqual(Array(32).fill('undefined'));
  });

  test('no module can be imported', async () => {
    const outcome = await startSandbox().run(`await import('node:fs'); enabled()`);
    expect(outcome).toEqual({ on: false, problem: expect.stringContaining('could not load module') });
  });

  test('nothing is left for the next script, not even within a request', async () => {
    const run = startSandbox().sandbox.forRequest(1);
    const context = { secret: 's' };
    await run(script('globalThis.kept = Object.prototype.kept = context.secret; context.secret = 1'), context);
    const { logs } = await run(script('console.log(typeof kept, typeof {}.kept, context.secret)'), context);
    expect(logs).toEqual(['undefined undefined s']);
  });

  test('each script has its own random numbers and the real time', async () => {
    const { run } = startSandbox();
    const start = Date.now();
    const body = 'console.log(Math.random()); console.log(Date.now())';
    const [first, second] = [await run(body), await run(body)];
    expect(first.logs[0]).not.toBe(second.logs[0]);
    expect(Number(second.logs[1])).toBeGreaterThanOrEqual(start);
  });
});

describe('syntax', () => {
  test.each([
    ['function enabled() {\n  let x = ;\n}', 2],
    ['\r\n\r\nconst s = "open', 3],
    ['// é🙂\ud800\nlet a;\nlet a;', 3],
    ['import fs from "fs"', 1],
    ['('.repeat(100_000), 1],
  ])('error %# is found on its line', async (text, line) => {
    expect(await startSandbox().sandbox.syntaxError(text)).toEqual({ line, message: expect.stringMatching(/\w/) });
  });

  test('checking runs nothing', async () => {
    const { sandbox } = startSandbox();
    expect(await sandbox.syntaxError('throw new Error("ran")')).toBeUndefined();
    expect(await sandbox.syntaxError('for (;;);')).toBeUndefined();
  });
});
