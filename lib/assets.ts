import { fileURLToPath } from 'node:url';

/** Set by the build to where a bundle's assets lie, relative to that bundle. */
declare const GUIDON_ASSETS: string | undefined;

/** The path of a file that the build makes and that code reads at run time: the script worker, the console. */
export function assetPath(name: string): string {
  const folder = typeof GUIDON_ASSETS === 'string' ? GUIDON_ASSETS : '../dist/assets/';
  return fileURLToPath(new URL(folder + name, import.meta.url));
}
