import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join, relative, resolve } from 'node:path';
import type { Plugin } from 'esbuild';
import { assetPath } from '../assets.ts';
import { ENGINE_ASSET, WORKER_ASSET } from '../scripts/protocol.ts';
import { buildAssets } from './assets.ts';
import { writeBundles } from './bundle.ts';
import { isDraft, projectPath, writeIfChanged } from './files.ts';

const LAMBDAS = ['sets', 'aliases', 'features', 'check', 'admin'];
/** What lib/engine/libraries.cjs loads at first need. Even unused, bundled code is scanned at every cold start. */
const LATE_LIBRARIES = new Map([
  ['re2js', 're2js.cjs'],
  ['ipaddr.js', 'ipaddr.cjs'],
  ['semver/functions/parse.js', 'semver.cjs'],
]);

const lateLibrariesAsAssets: Plugin = {
  name: 'late libraries as assets',
  setup(build) {
    build.onResolve({ filter: /^(re2js|ipaddr|semver)/ }, ({ path }) => {
      const asset = LATE_LIBRARIES.get(path);
      return asset === undefined ? undefined : { path: `./assets/${asset}`, external: true };
    });
  },
};

/** Writes each Lambda to `<outDir>/<name>/index.mjs`, with freshly built assets in `<outDir>/<name>/assets/`. */
export async function buildLambdas(outDir: string = projectPath('dist/lambdas')): Promise<void> {
  await Promise.all([buildAssets(), ...[...LATE_LIBRARIES].map(([path, asset]) => buildLibrary(path, asset))]);
  await writeBundles({
    entryPoints: LAMBDAS.map((name) => ({ in: `lambdas/${name}/index.ts`, out: `${name}/index` })),
    outdir: resolve(outDir),
    outExtension: { '.js': '.mjs' },
    alias: { '@aws-sdk/credential-provider-node': './lib/build/lambda-credentials.ts' },
    plugins: [lateLibrariesAsAssets],
  });
  await Promise.all(LAMBDAS.map((name) => copyAssets(name, resolve(outDir, name))));
}

function buildLibrary(path: string, asset: string): Promise<void> {
  const stdin = { contents: `module.exports = require('${path}');`, resolveDir: projectPath() };
  return writeBundles({ stdin, outfile: assetPath(asset), format: 'cjs', banner: {} });
}

async function copyAssets(name: string, folder: string): Promise<void> {
  const assets = [WORKER_ASSET, ENGINE_ASSET, ...LATE_LIBRARIES.values()];
  if (name === 'admin') assets.push(...(await assetsIn('console')));
  for (const asset of assets) await writeIfChanged(join(folder, 'assets', asset), await readFile(assetPath(asset)));
}

async function assetsIn(folder: string): Promise<string[]> {
  if (!existsSync(assetPath(folder))) return [];
  const entries = await readdir(assetPath(folder), { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile() && !isDraft(entry.name))
    .map((entry) => relative(assetPath(''), join(entry.parentPath, entry.name)));
}
