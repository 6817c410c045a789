import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

// Stands in for Lambda's runtime: loads the template's handler from its bundle, and answers the parent's events.
const [folder, setting] = process.argv.slice(2);
const [file, name] = setting.split('.');
const handler = (await import(pathToFileURL(join(folder, `${file}.mjs`))))[name];

process.on('message', async ({ id, event }) => process.send({ id, result: await handler(event) }));
process.on('disconnect', () => process.exit());
process.send('ready');
