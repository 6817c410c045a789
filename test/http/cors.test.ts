import { describe, expect, it } from 'vitest';
import { allRoutes } from '../../lambdas/routes.ts';
import { useGuidon } from '../support/guidon.ts';

describe('CORS', () => {
  const guidon = useGuidon();

  it('allows a preflight with no key on every path, for the headers that it asks for', async () => {
    const asked = 'authorization, if-match, if-none-match, x-feature-set, x-knora-feature-toggles';
    const headers = { origin: 'https://app.example', 'access-control-request-headers': asked };
    for (const { path, method } of allRoutes) {
      const answer = await guidon.request('OPTIONS', path.replace(/\{\w+\}/g, 'x'), { key: null, headers });
      expect([path, answer.status]).toEqual([path, 204]);
      expect(answer.headers.get('access-control-allow-origin')).toBe('*');
      expect(answer.headers.get('access-control-allow-headers')).toBe(asked);
      expect(answer.headers.get('access-control-allow-methods')).toContain(method);
    }
  });

  it.each(['/sets', '/set/missing/features'])('lets a page read the ETag and our own headers of %s', async (path) => {
    const exposed = (await guidon.get(path)).headers.get('access-control-expose-headers').split(', ');
    expect(exposed).toEqual(
      expect.arrayContaining(['ETag', 'X-Revision', 'X-Stale-Seconds', 'X-Knora-Feature-Toggles']),
    );
  });
});

describe('CORS with a list of origins', () => {
  const guidon = useGuidon({ env: { GUIDON_ALLOWED_ORIGINS: 'https://a.example, https://b.example' } });

  it.each([
    ['https://b.example', 'https://b.example'],
    ['https://b.example.net', null],
  ])('answers %s with %s', async (origin, allowed) => {
    expect((await guidon.get('/sets', { headers: { origin } })).headers.get('access-control-allow-origin')).toBe(
      allowed,
    );
  });
});
