import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { watchWarnings } from '../support/logs.ts';

const guidon = useGuidon();

it('logs refused keys once a second, with a count of the others and without their secrets', async () => {
  const warnings = watchWarnings(guidon);
  const weak = await guidon.newKey('evaluate');
  guidon.time.now = Date.now();
  for (let guess = 0; guess < 30; guess++) await guidon.get('/api/admin/keys', { key: `guess-${guess}` });
  guidon.time.now += 1000;
  await guidon.get('/api/admin/keys', { key: null });
  await guidon.get('/api/admin/keys', { key: weak });

  expect(warnings('Key refused')).toMatchObject([
    { route: 'GET /api/admin/keys', code: 'invalid_key', skipped: 0 },
    { route: 'GET /api/admin/keys', code: 'role_too_low', skipped: 29 },
  ]);
  expect(JSON.stringify(warnings('Key refused'))).not.toMatch(/guess|guidon_/);
});
