import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { type Figure, inTurns, shown } from './figures.ts';
import { type Load, throughput } from './load.ts';
import { offlineSdk } from './sdk.ts';
import { canaryFlags, recordedFlags, request, startGuidon, startProcess } from './servers.ts';

export interface Peer {
  url: string;
  backendKey: string;
  frontendKey: string;
}

const ROUNDS = 3;
const userOf = (request: number) => `user-${request}`;

export function canaryLoad(url: string, key: string): Load {
  return {
    url,
    path: (request) => `/set/canary/features?user_id=${userOf(request)}`,
    headers: { authorization: key },
    status: 200,
    check(body, request) {
      const bucket = BigInt(`0x${createHash('md5').update(userOf(request)).digest('hex')}`) % 100n;
      const expected = canaryFlags.filter(({ strategies }) => bucket < strategies[0].parameters.percentage);
      assert.deepEqual(JSON.parse(body), { features: expected.map(({ name }) => name) });
    },
  };
}

/** The same three loads serve for Guidon and for Unleash. */
async function unleashLoads({ url, backendKey, frontendKey }: Peer) {
  const names = recordedFlags()
    .map(({ name }) => name)
    .sort();
  const sdk = await offlineSdk(recordedFlags());
  const frontend: Load = {
    url,
    path: (request) => `/api/frontend?appName=bench&userId=${userOf(request)}`,
    headers: { authorization: frontendKey },
    status: 200,
    check(body, request) {
      const context = { userId: userOf(request) };
      const expected = names.filter((name) => sdk.isEnabled(name, context));
      assert.deepEqual(
        JSON.parse(body)
          .toggles.map(({ name, variant }) => `${name} ${variant.name}`)
          .sort(),
        expected.map((name) => `${name} ${sdk.getVariant(name, context).name}`),
      );
    },
  };
  const definitions: Load = {
    url,
    path: () => '/api/client/features',
    headers: { authorization: backendKey, 'unleash-client-spec': '5.2.0' },
    status: 200,
    check: (body) =>
      assert.deepEqual(
        JSON.parse(body)
          .features.map(({ name }) => name)
          .sort(),
        names,
      ),
  };
  const etag = (await request(url + definitions.path(0), definitions)).headers.get('etag');
  const headers = { ...definitions.headers, 'if-none-match': etag };
  return {
    frontend,
    definitions,
    unchanged: { ...definitions, headers, status: 304, check: (body) => assert.equal(body, '') },
  };
}

export async function* throughputFigures({ peer, seconds }): AsyncGenerator<Figure> {
  const guidon = await startGuidon();
  await guidon.addSet('recorded', recordedFlags());
  await guidon.addSet('canary', canaryFlags);
  const keys = {
    backendKey: await guidon.addKey('read', 'recorded'),
    frontendKey: await guidon.addKey('evaluate', 'recorded'),
  };
  const ours = await unleashLoads({ url: guidon.url, ...keys });
  const theirs = peer && (await unleashLoads(peer));
  const bareUrl = await startProcess(['test/bench/bare-server.mjs']);

  /** The same requests, answered with as many bytes. */
  async function bareTwin(load: Load): Promise<Load> {
    const sizes = [];
    for (let user = 0; user < 100 && load.status === 200; user++) {
      sizes.push((await request(load.url + load.path(user), load)).text.length);
    }
    const size = load.status === 304 ? 304 : Math.round(sizes.reduce((sum, each) => sum + each) / sizes.length);
    const check = (body) => assert.equal(body.length, size === 304 ? 0 : size);
    return { ...load, url: bareUrl, path: (request) => `/${size}${load.path(request)}`, check };
  }

  async function compare(measure: string, load: Load, rival: Load | undefined, atLeast: number | undefined) {
    const loads = [load, rival ?? (await bareTwin(load))];
    for (const warmUp of loads) await throughput(warmUp, seconds);
    const [own, other] = await inTurns(ROUNDS, ...loads.map((each) => () => throughput(each, seconds)));
    const detail = `${shown(own)} a second; ${rival ? 'Unleash' : 'bare server'} ${shown(other)}`;
    return { measure, detail, value: own / other, unit: '×', atLeast };
  }

  yield compare('`/api/frontend`, 500 flags', ours.frontend, theirs?.frontend, peer && 6);
  yield compare('`/api/client/features`, 200', ours.definitions, theirs?.definitions, peer && 10);
  yield compare('`/api/client/features`, 304', ours.unchanged, theirs?.unchanged, peer && 5);
  yield compare(
    'canary lookup, 50 flags',
    canaryLoad(guidon.url, await guidon.addKey('evaluate', 'canary')),
    undefined,
    0.4,
  );
}
