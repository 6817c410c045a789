import { type BuildOptions, build } from 'esbuild';
import { projectPath, writeIfChanged } from './files.ts';

const NODE_BUNDLE: BuildOptions = {
  absWorkingDir: projectPath(),
  bundle: true,
  minify: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  // The AWS SDK's ES modules shed their unused commands; its CommonJS build does not.
  mainFields: ['module', 'main'],
  // CommonJS dependencies call `require`, which an ES module lacks.
  banner: {
    js: "import{createRequire as guidonRequire}from'node:module';const require=guidonRequire(import.meta.url);",
  },
  define: { GUIDON_ASSETS: JSON.stringify('./assets/') },
};

/** Bundles `entry`, a path within the checkout, with all that it imports. It looks for its assets in `./assets/`. */
export function bundle(entry: string, outfile: string, overrides: BuildOptions = {}): Promise<void> {
  return writeBundles({ ...overrides, entryPoints: [entry], outfile });
}

/** For several entry points at once, which parses what they share only once. */
export async function writeBundles(options: BuildOptions): Promise<void> {
  const { outputFiles } = await build({ ...NODE_BUNDLE, ...options, write: false });
  await Promise.all(outputFiles.map((file) => writeIfChanged(file.path, file.contents)));
}
