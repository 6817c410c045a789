import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';

describe.each(['', '/prod'])('the console under the prefix "%s"', (prefix) => {
  const guidon = useGuidon({ prefix });

  async function load(path: string) {
    const page = await fetch(guidon.url + path);
    const html = await page.text();
    const links = [...html.matchAll(/(?:href|src)="([^"]+)"/g)].map(([, link]) => new URL(link, page.url));
    return { page, html, files: await Promise.all(links.map((link) => fetch(link))) };
  }

  it.each(['/console', '/console/'])('is at %s without a key, with links that lead to its files', async (path) => {
    const { page, files } = await load(path);
    expect(page.headers.get('cache-control')).toBe('private, no-cache');
    expect(files.map(({ status, headers }) => [status, headers.get('content-type')?.split(';')[0]])).toEqual([
      [200, 'image/svg+xml'],
      [200, 'text/css'],
      [200, 'text/javascript'],
    ]);
    for (const { headers } of files) expect(headers.get('cache-control')).toContain('immutable');
  });

  it('is under 100 KB gzipped, all told', async () => {
    const { html, files } = await load('/console');
    const texts = [html, ...(await Promise.all(files.map((file) => file.text())))];
    expect(texts.reduce((bytes, text) => bytes + gzipSync(text).length, 0)).toBeLessThan(100_000);
  });

  it('allows nothing inline, nothing from elsewhere and no framing', async () => {
    const policy = (await guidon.get('/console')).headers.get('content-security-policy');
    expect(policy).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
    expect(policy).not.toMatch(/unsafe|\*|https?:|data:/);
  });

  it('lets no cache keep a file that was asked for by another version', async () => {
    expect((await guidon.get('/console/app.js?v=other')).headers.get('cache-control')).toBe('private, no-cache');
  });

  it.each(['other.js', '..%2Fworker.mjs', 'constructor'])('has no file %s', async (name) => {
    expect((await guidon.get(`/console/${name}`)).body.code).toBe('file_not_found');
  });
});
