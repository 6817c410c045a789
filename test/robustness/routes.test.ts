import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { allRoutes } from '../../lambdas/routes.ts';
import { ROOT_KEY, useGuidon } from '../support/guidon.ts';
import { type Example, examplesFor, isNdjson, newShop, send, succeeds } from './examples.ts';
import { mangledBytes, mangledText, mangledValue, oddText } from './mangling.ts';
import { runs, TIME_ALLOWED } from './runs.ts';
import { ndjson } from './samples.ts';
import { expectEveryReadToAnswer, expectExportToImport } from './served.ts';

const guidon = useGuidon({ demo: false });
let shop: Awaited<ReturnType<typeof newShop>>;

beforeAll(async () => {
  shop = await newShop(guidon, (await newShop(guidon)).name);
});

/** Every header that is read, with values that work. */
const HEADERS = {
  authorization: [ROOT_KEY, `Bearer ${ROOT_KEY}`, `Basic ${btoa(`me:${ROOT_KEY}`)}`],
  'x-api-key': [ROOT_KEY],
  'izanami-client-id': ['root'],
  'izanami-client-secret': [ROOT_KEY],
  'x-feature-set': ['no-such-set'],
  'if-match': ['"4"', 'W/"4-abc", 3'],
  'if-none-match': ['*', 'W/"4-abc", "x"'],
  'x-knora-feature-toggles': ['shop:2=on', 'shop=off, shop:cart=no'],
  'unleash-client-spec': ['4.2.0'],
  origin: ['https://example.com'],
  'x-forwarded-proto': ['https'],
  'content-type': ['text/plain; charset=utf-16'],
};

/** Its UTF-8, without the bytes that HTTP allows in no header. */
const asHeader = (text: string) =>
  String.fromCharCode(...Buffer.from(text).filter((byte) => byte > 31 && byte !== 127));

const mangledHeaders = fc.oneof(
  ...Object.entries(HEADERS).map(([name, values]) =>
    mangledText(...values).map((value) => ({
      ...(/key|izanami/.test(name) && { authorization: '' }),
      [name]: asHeader(value),
    })),
  ),
);

const mangledParameter = (value: string) =>
  fc.oneof(
    mangledText(value).map((text) => encodeURIComponent(text.toWellFormed())),
    fc.constantFrom('%', '%ff', '%C0%AF', '%ED%A0%80', '%2', '%252F', '+').map((tail) => value + tail),
  );

/** The example with one of its parts mangled, the body most often. */
function mangled(route, example: Example) {
  const { params = {}, query = {}, body } = example;
  const parts = [mangledHeaders.map((headers) => ({ headers }))];
  for (const [, name] of route.path.matchAll(/\{(\w+)\}/g)) {
    parts.push(mangledParameter(params[name] ?? 'none').map((value) => ({ params: { ...params, [name]: value } })));
  }
  for (const name of Object.keys(query)) {
    parts.push(mangledText(query[name]).map((value) => ({ query: { ...query, [name]: value } })));
  }
  parts.push(fc.tuple(oddText, oddText).map(([name, value]) => ({ query: { ...query, [name]: value } })));
  const around = fc.oneof(...parts);
  if (!route.body) return around.map((part) => ({ ...example, ...part }));

  const byField = mangledValue(body).map((value) => ({ body: isNdjson(route) ? value : JSON.stringify(value) }));
  const byByte = mangledBytes(isNdjson(route) ? ndjson(body) : JSON.stringify(body)).map((bytes) => ({ body: bytes }));
  return fc.oneof(around, byByte, byField, byField, byField).map((part) => ({ ...example, ...part }));
}

const examplesOf = (route): Example[] => [examplesFor(shop)[route.operation] ?? []].flat();

async function revisions() {
  const { store } = guidon.services;
  const heads = [store.catalog, store.set(shop.id)].map((replica) =>
    replica.read({ maxAgeMs: 0, deadline: Date.now() + 10_000, strict: true }),
  );
  const [catalog, set] = (await Promise.all(heads)).map(({ snapshot }) => snapshot);
  return { total: catalog.revision + set.revision, set, exists: catalog.content.sets.has(shop.name) };
}

async function renewShop() {
  await shop.delete(`/api/admin/keys/${shop.name}`);
  await shop.delete(`/set/${shop.name}`, { headers: { 'if-match': '*' } });
  shop = await newShop(guidon, shop.source);
}

describe.each(allRoutes.map((route) => [`${route.method} ${route.path}`, route]))('%s', (title, route) => {
  it('has working examples, and reads no header that goes unmangled', async () => {
    expect(examplesOf(route)).not.toEqual([]);
    for (const index of examplesOf(route).keys()) {
      await succeeds(send(shop, route, examplesOf(route)[index]));
      if (route.writes) await renewShop();
    }
    const unknown = (route.headers ?? []).filter((name) => !(name.toLowerCase() in HEADERS));
    expect(unknown).toEqual([]);
  });

  it('answers mangled requests by its contract, with one sound commit or none', { timeout: TIME_ALLOWED }, async () => {
    let before = await revisions();
    // The examples name the shop, which is another after each commit, so a run draws only the seed of its request.
    const property = fc.asyncProperty(fc.integer(), fc.context(), async (seed, log) => {
      const requests = fc.oneof(...examplesOf(route).map((example) => mangled(route, example)));
      const [request] = fc.sample(requests, { seed, numRuns: 1, unbiased: true });
      log.log(JSON.stringify({ ...request, body: String(isNdjson(route) ? ndjson(request.body) : request.body) }));

      const { status } = await send(shop, route, request);
      expect(status).toBeLessThan(500);
      const after = await revisions();
      expect(after.total - before.total).toBeLessThanOrEqual(route.writes && status < 300 ? 1 : 0);
      if (after.total === before.total) return;

      if (after.exists && route.operation !== 'deleteAlias') {
        const { flags } = after.set.content;
        const isNew = ([name, flag]) => JSON.stringify(flag) !== JSON.stringify(before.set.content.flags.get(name));
        await expectEveryReadToAnswer(shop, [...flags].find(isNew)?.[0] ?? 'shop');
        await expectExportToImport(guidon, shop);
      }
      await renewShop();
      before = await revisions();
    });
    await fc.assert(property, runs(title, route.body ? 10 : 3));
  });
});
