import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();
let count = 0;
const create = (secret?: string) => guidon.post('/api/admin/keys', { name: `k${++count}`, role: 'admin', secret });

it.each([
  ['a', 'short'],
  ['Xk29_fQ7', 'short'],
  ['x'.repeat(64), 'repeats'],
  ['Xk29_fQ7'.repeat(4), 'repeats'],
  ['default:development.unleash-insecure-api-token', 'common password'],
])('the secret %s works, with a warning', async (secret, reason) => {
  const { status, headers, body } = await create(secret);
  const subject = { kind: 'key', name: body.name };
  expect([status, headers.get('x-warning-codes')]).toEqual([201, 'weak_secret']);
  expect(body.findings).toEqual([
    { code: 'weak_secret', subject, path: 'secret', message: expect.stringContaining(reason) },
  ]);
  expect(JSON.parse(headers.get('x-warning'))).toBe(body.findings[0].message);
  expect((await guidon.get('/api/admin/me', { key: secret })).status).toBe(200);
});

it.each([undefined, '*:production.9f2c41d07be356a8c1e4f09d', 'J8s-Qw3zLp0_vN6tRy2m'])(
  '%s gets none',
  async (secret) => {
    const { status, headers, body } = await create(secret);
    expect([status, headers.get('x-warning'), body.findings]).toEqual([201, null, undefined]);
  },
);
