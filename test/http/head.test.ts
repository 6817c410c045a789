import { expect, it } from 'vitest';
import { DEMO_ALIAS } from '../../lib/local/demo.ts';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();

it.each([
  ['/health', 200],
  ['/console', 200],
  ['/sets', 200],
  ['/api/client/features', 401],
  [`/alias/${DEMO_ALIAS}`, 200],
  ['/alias/removed', 404],
])('HEAD %s, as from a monitor or a link checker, is %i like GET', async (path, status) => {
  const [head, get] = await Promise.all(['HEAD', 'GET'].map((method) => fetch(guidon.url + path, { method })));
  expect([head.status, get.status]).toEqual([status, status]);
  expect(head.headers.get('content-type')).toBe(get.headers.get('content-type'));
});
