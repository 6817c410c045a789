import { PutItemCommand, paginateScan } from '@aws-sdk/client-dynamodb';
import { dynamoClient } from '../../lib/store/table.ts';

const TableName = 'guidon';

/** Every item as DynamoDB's own JSON, with bytes in base64, in the order of their keys. */
export async function scanItems(endpoint: string) {
  const items = [];
  for await (const { Items } of paginateScan({ client: dynamoClient(endpoint) }, { TableName })) items.push(...Items);
  return items
    .map((item) => (item.data?.B ? { ...item, data: { B: Buffer.from(item.data.B).toString('base64') } } : item))
    .sort((a, b) => (`${a.pk.S} ${a.sk.S}` < `${b.pk.S} ${b.sk.S}` ? -1 : 1));
}

export async function putItems(endpoint: string, items) {
  const client = dynamoClient(endpoint);
  for (const item of items) {
    const Item = item.data?.B ? { ...item, data: { B: Buffer.from(item.data.B, 'base64') } } : item;
    await client.send(new PutItemCommand({ TableName, Item }));
  }
}
