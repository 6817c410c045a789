import { buildLambdas } from '../lib/build/lambdas.ts';

await buildLambdas();
