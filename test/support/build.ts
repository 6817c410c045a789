import { buildAssets } from '../../lib/build/assets.ts';
import { buildPackage } from '../../lib/build/package.ts';

/** A global setup: the files that code reads at run time, and the `guidon` command. */
export async function setup() {
  await Promise.all([buildAssets(), buildPackage()]);
}
