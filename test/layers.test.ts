import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { describe, expect, it } from 'vitest';

/** Top first. A folder may import from those after it. */
const LAYERS = [
  'bin',
  'lib/cli',
  'lib/stacks',
  'lib/deploy',
  'lib/build',
  'lib/local',
  'lib/console',
  'lib/client',
  'lambdas',
  'lib/alias-page',
  'lib/dialects',
  'lib/http',
  'lib/explain',
  'lib/transfer',
  'lib/rollouts',
  'lib/editing',
  'lib/history',
  'lib/access',
  'lib/scripts',
  'lib/usage',
  'lib/store',
  'lib/portability',
  'lib/lint',
  'lib/engine',
  'lib/model',
  'lib',
  'lib/codes',
];

const files = ['bin', 'lambdas', 'lib']
  .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => posix.join(root, path.replaceAll('\\', '/'))))
  .filter((path) => /\.tsx?$/.test(path));

const imports = files.flatMap((from) =>
  [...readFileSync(from, 'utf8').matchAll(/(?:from |import\(|import )'(\.[^']+\.tsx?)'/g)].map(([, path]) => ({
    from,
    to: posix.join(posix.dirname(from), path),
  })),
);

/** `lib` stands for the few files that lie directly in it, so a new folder has no layer until it is given one. */
const layerOf = (path: string) =>
  LAYERS.findIndex((layer) => (layer === 'lib' ? posix.dirname(path) === layer : path.startsWith(`${layer}/`)));
const breaking = (isWrong) => imports.filter(isWrong).map(({ from, to }) => `${from} -> ${to}`);

describe('imports', () => {
  it('point one way', () => {
    expect(imports.length).toBeGreaterThan(files.length);
    expect(files.filter((path) => layerOf(path) === -1)).toEqual([]);
    expect(breaking(({ from, to }) => layerOf(to) < layerOf(from))).toEqual([]);
  });

  it.each(['lib/dialects', 'lambdas'])('never join two folders of %s', (parent) => {
    const folderOf = (path) => new RegExp(`^${parent}/([^/]+)/`).exec(path)?.[1];
    expect(breaking(({ from, to }) => folderOf(from) && folderOf(to) && folderOf(from) !== folderOf(to))).toEqual([]);
  });

  it('form no cycle, not even through types', () => {
    let left = imports;
    for (let before = Number.POSITIVE_INFINITY; left.length < before; ) {
      before = left.length;
      const [importers, imported] = [new Set(left.map(({ from }) => from)), new Set(left.map(({ to }) => to))];
      left = left.filter(({ from, to }) => importers.has(to) && imported.has(from));
    }
    expect(left.map(({ from, to }) => `${from} -> ${to}`)).toEqual([]);
  });

  it('reach the engine only through its index, apart from the hashes that guidon/client ships', () => {
    const isInside = (path) => path.startsWith('lib/engine/') && path !== 'lib/engine/index.ts';
    const isShipped = ({ from, to }) => from.startsWith('lib/client/') && to.startsWith('lib/engine/hashes/');
    expect(breaking((each) => isInside(each.to) && !each.from.startsWith('lib/engine/') && !isShipped(each))).toEqual(
      [],
    );
  });

  it('give the model and the engine no way to do I/O or to read the clock', () => {
    const impure = /from 'node:(?!crypto|util)|@aws-sdk|\bfetch\(|Date\.now\(|new Date\(\)/;
    expect(
      files.filter((path) => /^lib\/(model|engine|lint)\//.test(path) && impure.test(readFileSync(path, 'utf8'))),
    ).toEqual([]);
  });
});
