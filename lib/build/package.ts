import { execFile } from 'node:child_process';
import { chmod, mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { BuildOptions } from 'esbuild';
import { printableJson } from '../printable.ts';
import { flagFileSchema, SCHEMA_FILE } from '../transfer/files/schema.ts';
import { writeBundles } from './bundle.ts';
import { projectPath, writeIfChanged } from './files.ts';

const CLIENTS = ['index', 'toggles', 'unleash'].map((name) => `lib/client/${name}.ts`);
const CONSTRUCT = 'lib/stacks/index.ts';
const RELATIVE_IMPORT = /['"](\.\.?\/[^'"]+)\.ts['"]/g;

/** Dependencies are installed beside the package, so they stay out of its bundles. */
const PACKAGED: BuildOptions = { packages: 'external', minify: false, outExtension: { '.js': '.mjs' } };

/** Writes the `guidon` command, `guidon/cdk`, `guidon/client` and the schema of flag files to dist/. */
export async function buildPackage(): Promise<void> {
  const outdir = projectPath('dist');
  await Promise.all([
    // Split, so that a command loads only what it needs. The chunks lie beside the entry, as dist/assets/ does.
    writeBundles({ ...PACKAGED, entryPoints: ['bin/guidon.ts'], outdir, splitting: true, chunkNames: 'guidon-[hash]' }),
    writeBundles({ ...PACKAGED, entryPoints: { cdk: CONSTRUCT }, outdir }),
    writeBundles({
      ...PACKAGED,
      entryPoints: CLIENTS,
      outdir: join(outdir, 'client'),
      banner: {},
      platform: 'neutral',
      target: 'es2020',
    }),
    writeIfChanged(join(outdir, SCHEMA_FILE), printableJson(flagFileSchema())),
  ]);
  await chmod(join(outdir, 'guidon.mjs'), 0o755);
}

/** Removes what earlier builds left and this one would not replace, so that it stays out of a tarball. */
export async function clearPackage(): Promise<void> {
  const names = await readdir(projectPath('dist')).catch(() => []);
  const stale = names.filter((name) => name === 'types' || name.startsWith('guidon-'));
  await Promise.all(stale.map((name) => rm(projectPath('dist', name), { recursive: true })));
}

/** Writes dist/types/: the declarations of the entry points, and those that they import. */
export async function buildTypes(): Promise<void> {
  const all = await mkdtemp(join(tmpdir(), 'guidon-types-'));
  try {
    const emit = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--noCheck'];
    const args = [projectPath('node_modules/typescript/bin/tsc'), ...emit, '--rootDir', '.', '--outDir', all];
    await promisify(execFile)(process.execPath, args, { cwd: projectPath() });
    // A Set's loop also visits what is added on the way.
    const needed = new Set([...CLIENTS, CONSTRUCT]);
    for (const source of needed) {
      const name = source.replace(/\.ts$/, '.d.ts');
      const text = await readFile(join(all, name), 'utf8');
      for (const [, path] of text.matchAll(RELATIVE_IMPORT)) needed.add(join(dirname(source), `${path}.ts`));
      await writeIfChanged(projectPath('dist/types', name), text.replace(RELATIVE_IMPORT, "'$1.js'"));
    }
  } finally {
    await rm(all, { recursive: true });
  }
}
