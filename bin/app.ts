import { App } from 'aws-cdk-lib';
import cdkJson from '../cdk.json' with { type: 'json' };
import { Refusal } from '../lib/refusal.ts';
import { addStacks } from '../lib/stacks/app.ts';

// Run alone, the app gets neither the folder nor the context that CDK's command would hand it.
const app = new App({ outdir: process.env.CDK_OUTDIR ?? 'cdk.out', context: cdkJson.context, autoSynth: false });
try {
  addStacks(app);
  app.synth();
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
