import middy from '@middy/core';
import { createClient } from 'guidon/client';
import { middyToggles } from 'guidon/client/toggles';

const client = createClient({ url: process.env.GUIDON_URL, set: 'default', key: process.env.GUIDON_KEY });

export const handler = middy()
  .use(middyToggles({ client, context: (event) => ({ userId: event.requestContext.authorizer?.principalId }) }))
  .handler(async (_event, { flags }) => ({
    statusCode: 200,
    body: flags.version('new-search') === 2 ? 'ranked results' : 'plain results',
  }));
