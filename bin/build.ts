import { buildLambdas } from '../lib/build/lambdas.ts';
import { buildPackage } from '../lib/build/package.ts';

await Promise.all([buildLambdas(), buildPackage()]);
