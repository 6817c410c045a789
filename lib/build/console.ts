import { build } from 'esbuild';
import { assetPath } from '../assets.ts';
import { projectPath, writeIfChanged } from './files.ts';

/** Writes the console's script, style sheet and icon to dist/assets/console/. */
export async function buildConsole(): Promise<void> {
  const { outputFiles } = await build({
    absWorkingDir: projectPath('lib/console'),
    entryPoints: { app: 'main.tsx', style: 'styles/index.css', icon: 'icon.svg' },
    outdir: assetPath('console'),
    loader: { '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    write: false,
  });
  await Promise.all(outputFiles.map((file) => writeIfChanged(file.path, file.contents)));
}
