import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { createTable, openDatabase } from '../../lib/local/database.ts';
import { listen } from '../../lib/local/listening.ts';
import { dynamoClient } from '../../lib/store/table.ts';

/** Puts the embedded DynamoDB on a loopback port, so that several instances can share it. */
export async function startDatabase(folder?: string) {
  const database = await openDatabase(folder);
  const server = createServer(async (request, response) => {
    try {
      const { status, body } = await database.call(request.headers['x-amz-target'], await text(request));
      response.writeHead(status, { 'content-type': 'application/x-amz-json-1.0' }).end(body);
    } catch {
      response.destroy();
    }
  });
  const { url, close } = await listen(server, 0, '127.0.0.1');
  return { url, close: () => close().then(database.close) };
}

export async function ensureTable(endpoint: string, name: string) {
  const client = dynamoClient(endpoint);
  await createTable(client, name).finally(() => client.destroy());
}
