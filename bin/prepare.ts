// npm runs this before it packs the checkout, which it also does to install from a git URL.
import { buildLambdas } from '../lib/build/lambdas.ts';
import { buildPackage, buildTypes, clearPackage } from '../lib/build/package.ts';

await clearPackage();
await Promise.all([buildLambdas(), buildPackage(), buildTypes()]);
