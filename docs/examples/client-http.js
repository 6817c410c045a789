import { createServer } from 'node:http';
import { createClient } from 'guidon/client';
import { withToggles } from 'guidon/client/toggles';

const client = createClient({ url: process.env.GUIDON_URL, set: 'default', key: process.env.GUIDON_KEY });

export const server = createServer(
  withToggles({ client }, (_request, response, flags) => {
    response.end(flags.version('new-search') === 2 ? 'ranked results' : 'plain results');
  }),
);
