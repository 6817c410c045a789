import { pathToFileURL } from 'node:url';

// Loads a bundle as Lambda would, asks it about each set in turn, and prints what that took.
const [file, key, lookups, ...sets] = process.argv.slice(2);
const start = performance.now();
const { handler } = await import(pathToFileURL(file));
const loadMs = performance.now() - start;

const liveMb = [];
for (const set of sets) {
  for (let user = 0; user < Number(lookups); user++) {
    const { statusCode, body } = await handler({
      httpMethod: 'GET',
      resource: '/api/frontend',
      headers: { authorization: key, 'x-feature-set': set },
      queryStringParameters: { userId: `user-${user}` },
      requestContext: { requestId: 'bench', identity: { sourceIp: '127.0.0.1' } },
    });
    if (statusCode !== 200 || !body.includes('flag9-0001')) throw new Error(body);
    // As Lambda's runtime does before it sends one.
    if (process.env.SERIALIZE_RESULTS) JSON.stringify({ statusCode, body });
    await new Promise(setImmediate);
  }
  if (globalThis.gc) {
    globalThis.gc();
    liveMb.push(process.memoryUsage().heapUsed / 2 ** 20);
  }
}
console.log(JSON.stringify({ loadMs, liveMb, peakMb: process.resourceUsage().maxRSS / 1024 }));
