export { buildAssets as setup } from '../../lib/build/assets.ts';
