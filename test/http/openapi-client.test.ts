import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateSource } from 'oazapfts';
import { beforeAll, describe, expect, it } from 'vitest';
import { allRoutes } from '../../lambdas/routes.ts';
import { bundle } from '../../lib/build/bundle.ts';
import { projectPath } from '../../lib/build/files.ts';
import { openApiDocument } from '../../lib/http/openapi.ts';
import { DEMO_ALIAS, DEMO_SET } from '../../lib/local/demo.ts';
import { useGuidon } from '../support/guidon.ts';
import { useScratchFolder } from '../support/scratch.ts';

describe('a client that oazapfts generates from the public document', () => {
  const guidon = useGuidon({ prefix: '/prod' });
  const folder = useScratchFolder();
  const publicRoutes = allRoutes.filter(({ sdk }) => sdk);
  let source: string;
  let client: Record<string, (...args: unknown[]) => Promise<{ status: number; data: unknown; headers: Headers }>>;

  beforeAll(async () => {
    source = await generateSource(openApiDocument(publicRoutes, guidon.url));
    writeFileSync(join(folder, 'client.ts'), source);
    await bundle(join(folder, 'client.ts'), join(folder, 'client.mjs'), { nodePaths: [projectPath('node_modules')] });
    client = await import(join(folder, 'client.mjs'));
  });

  it('makes every call against the running server', async () => {
    const calls = {
      listSets: [[], { featureSets: [DEMO_SET] }],
      listAliases: [[DEMO_SET], { aliases: [DEMO_ALIAS] }],
      getFeatures: [[DEMO_ALIAS, { userId: 'me' }], { features: ['comments', 'threaded_comments'] }],
      evaluate: [[DEMO_SET, { context: { userId: 'me2' } }], { revision: 1, features: [{ name: 'comments' }] }],
    };
    expect(Object.keys(calls).sort()).toEqual(publicRoutes.map(({ operation }) => operation).sort());
    for (const [operation, [args, expected]] of Object.entries(calls)) {
      const { status, data } = await client[operation](...args);
      expect([status, data]).toEqual([200, expected]);
    }
  });

  it('reaches a private set with a key, and sends properties as a map or as a list', async () => {
    const constraints = [{ contextName: 'plan', operator: 'IN', values: ['pro'] }];
    const set = await guidon.newSet({
      flags: [{ name: 'paid', enabled: true, strategies: [{ name: 'default', constraints }] }],
    });
    const withKey = { headers: { 'x-api-key': await set.newKey('evaluate') } };
    for (const context of [{ properties: { plan: 'pro' } }, { attributes: [{ name: 'plan', value: 'pro' }] }]) {
      expect((await client.evaluate(set.name, { context }, {}, withKey)).data.features).toEqual([{ name: 'paid' }]);
    }
    expect((await client.evaluate(set.name, undefined, {}, withKey)).data.features).toEqual([]);
    expect(await client.getFeatures(set.name)).toMatchObject({ status: 404, data: { code: 'set_not_found' } });
  });

  it('revalidates with the ETag', async () => {
    const { headers } = await client.getFeatures(DEMO_SET);
    expect((await client.getFeatures(DEMO_SET, { ifNoneMatch: headers.get('etag') })).status).toBe(304);
  });

  it("has types under the models' names", () => {
    expect(source).toMatch(/export type Evaluation = \{\s+revision: number;\s+features: Feature\[\];/);
  });
});
