import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import manifest from '../package.json' with { type: 'json' };
import { ROOT_KEY, startGuidon } from './support/guidon.ts';
import { scratchFolder } from './support/scratch.ts';

const inDocs = readdirSync('docs', { recursive: true }).map((path) => join('docs', path));
const pages = ['README.md', ...inDocs.filter((path) => path.endsWith('.md'))];
const textOf = (page: string) => readFileSync(page, 'utf8');
const proseOf = (page: string) => textOf(page).replace(/^```[\s\S]*?^```$/gm, '');

/** Blocks marked `sh` run here. Those that need AWS or an install are marked `console`. */
const examplesOf = (page: string) => [...textOf(page).matchAll(/^```sh\n([\s\S]*?)^```$/gm)].map(([, code]) => code);

const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe('the manual', () => {
  it.each(pages.filter((page) => examplesOf(page).length > 0))(
    'has examples in %s that run on the demo',
    async (page) => {
      const guidon = await startGuidon();
      const folder = scratchFolder();
      onTestFinished(() => guidon.close());
      symlinkSync(resolve('dist/guidon.mjs'), join(folder, 'guidon'));

      const script = examplesOf(page).join('').replaceAll('http://127.0.0.1:8080', guidon.url);
      const env = {
        ...process.env,
        PATH: folder + delimiter + process.env.PATH,
        GUIDON_URL: guidon.url,
        GUIDON_KEY: ROOT_KEY,
      };
      const { stdout } = await promisify(execFile)('bash', ['-euo', 'pipefail', '-c', script], { cwd: folder, env });
      expect(stdout).not.toBe('');
      // A comment that is JSON shows the answer to the command above it.
      for (const [, answer] of script.matchAll(/^# (\{.*\})$/gm)) expect(stdout).toContain(answer);
    },
  );

  it('has no link that leads nowhere', () => {
    const links = pages.flatMap((page) =>
      [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
        page,
        target: path ? join(dirname(page), path) : page,
        anchor,
      })),
    );
    expect(
      links.filter(({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))),
    ).toEqual([]);
    expect(pages.slice(1).filter((page) => !links.some(({ target }) => target === page))).toEqual([]);
  });

  it('names only npm scripts that exist', () => {
    const named = pages.flatMap((page) => [...textOf(page).matchAll(/npm run ([\w:-]+)/g)].map(([, name]) => name));
    expect(Object.keys(manifest.scripts)).toEqual(expect.arrayContaining(named));
  });
});
