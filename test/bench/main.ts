import { availableParallelism, cpus } from 'node:os';
import { Command, Option } from 'commander';
import { bundleFigures } from './bundle.ts';
import { engineFigures } from './engine.ts';
import { rowOf } from './figures.ts';
import { instanceFigures } from './instances.ts';
import { memoryFigures } from './memory.ts';
import { storeFigures } from './store.ts';
import { throughputFigures } from './throughput.ts';

process.env.POWERTOOLS_LOG_LEVEL = 'ERROR';
process.env.AWS_EC2_METADATA_DISABLED = 'true';
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

const GROUPS = {
  throughput: throughputFigures,
  engine: engineFigures,
  bundle: bundleFigures,
  store: storeFigures,
  instances: instanceFigures,
  memory: memoryFigures,
};

const command = new Command('npm run bench --')
  .description('Measures Guidon against a bare node:http server, or against an Unleash server on loopback.')
  .option('--peer-url <url>', 'an Unleash server with the flags of test/fixtures/unleash-client-features-500.json')
  .option('--peer-backend-key <key>', 'its token for /api/client')
  .option('--peer-frontend-key <key>', 'its token for /api/frontend')
  .option('--seconds <number>', 'the length of each burst of load', Number, 3)
  .addOption(new Option('--only <groups...>').choices(Object.keys(GROUPS)).default(Object.keys(GROUPS), 'all'))
  .parse();
const { peerUrl, peerBackendKey, peerFrontendKey, seconds, only } = command.opts();
if (peerUrl && !(peerBackendKey && peerFrontendKey)) command.error('--peer-url needs both of the keys.');
if (!(seconds > 0 && seconds <= 60)) command.error('--seconds must be above 0 and at most 60.');
const peer = peerUrl && { url: peerUrl, backendKey: peerBackendKey, frontendKey: peerFrontendKey };

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
console.log('| measure | measured | result | target |\n| --- | --- | --- | --- |');
for (const group of only) {
  for await (const figure of GROUPS[group]({ peer, seconds })) console.log(rowOf(figure));
}
process.exit();
