import { createClient } from 'guidon/client';

const client = createClient({
  url: process.env.GUIDON_URL,
  set: 'PROD-BlogService-default',
  defaults: { comments: true },
});

const flags = await client.flags({ userId: 'me' });
console.log(flags.isOn('threaded_comments') ? 'threads' : 'a flat list');
