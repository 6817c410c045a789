// What any Lambda that reads DynamoDB must load: the yardstick for the check bundle.
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, QueryCommand } from '@aws-sdk/lib-dynamodb';

const local = { region: 'us-east-1', credentials: { accessKeyId: 'local', secretAccessKey: 'local' } };
const client = DynamoDBDocumentClient.from(
  new DynamoDBClient({ endpoint: process.env.GUIDON_DYNAMODB_ENDPOINT, ...local }),
);

export const handler = (input) => client.send(new QueryCommand(input));
