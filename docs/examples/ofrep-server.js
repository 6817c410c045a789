import { OFREPProvider } from '@openfeature/ofrep-provider';
import { OpenFeature } from '@openfeature/server-sdk';

const headers = [
  ['Authorization', process.env.GUIDON_KEY],
  ['X-Feature-Set', 'PROD-BlogService-default'],
];
await OpenFeature.setProviderAndWait(new OFREPProvider({ baseUrl: process.env.GUIDON_URL, headers }));

console.log(await OpenFeature.getClient().getBooleanValue('threaded_comments', false, { targetingKey: 'me' }));
