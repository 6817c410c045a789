import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { assetPath } from '../assets.ts';
import { ENGINE_ASSET, WORKER_ASSET } from '../scripts/protocol.ts';
import { bundle } from './bundle.ts';
import { buildConsole } from './console.ts';
import { writeIfChanged } from './files.ts';

/** Writes dist/assets/: the files that code reads at run time. */
export async function buildAssets(): Promise<void> {
  await Promise.all([bundle('lib/scripts/worker/main.ts', assetPath(WORKER_ASSET)), copyEngine(), buildConsole()]);
}

async function copyEngine(): Promise<void> {
  const wasm = createRequire(import.meta.url).resolve('@jitl/quickjs-wasmfile-release-sync/wasm');
  await writeIfChanged(assetPath(ENGINE_ASSET), await readFile(wasm));
}
