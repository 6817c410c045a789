import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join, relative, resolve } from 'node:path';
import { assetPath } from '../assets.ts';
import { ENGINE_ASSET, WORKER_ASSET } from '../scripts/protocol.ts';
import { buildAssets } from './assets.ts';
import { writeBundles } from './bundle.ts';
import { isDraft, projectPath, writeIfChanged } from './files.ts';

const LAMBDAS = ['sets', 'aliases', 'features', 'check', 'admin'];

/** Writes each Lambda to `<outDir>/<name>/index.mjs`, with freshly built assets in `<outDir>/<name>/assets/`. */
export async function buildLambdas(outDir: string = projectPath('dist/lambdas')): Promise<void> {
  await buildAssets();
  await writeBundles({
    entryPoints: LAMBDAS.map((name) => ({ in: `lambdas/${name}/index.ts`, out: `${name}/index` })),
    outdir: resolve(outDir),
    outExtension: { '.js': '.mjs' },
  });
  await Promise.all(LAMBDAS.map((name) => copyAssets(name, resolve(outDir, name))));
}

async function copyAssets(name: string, folder: string): Promise<void> {
  const assets = [WORKER_ASSET, ENGINE_ASSET, ...(name === 'admin' ? await assetsIn('console') : [])];
  for (const asset of assets) await writeIfChanged(join(folder, 'assets', asset), await readFile(assetPath(asset)));
}

async function assetsIn(folder: string): Promise<string[]> {
  if (!existsSync(assetPath(folder))) return [];
  const entries = await readdir(assetPath(folder), { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile() && !isDraft(entry.name))
    .map((entry) => relative(assetPath(''), join(entry.parentPath, entry.name)));
}
