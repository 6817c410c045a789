import { bundle } from './bundle.ts';
import { projectPath } from './files.ts';

/** Writes the `guidon` command to dist/. Its dependencies are installed beside it, so they stay out of the bundle. */
export async function buildPackage(): Promise<void> {
  await bundle('bin/guidon.ts', projectPath('dist/guidon.mjs'), { packages: 'external', minify: false });
}
