import { guidonStrategies } from 'guidon/client/unleash';
import { InMemStorageProvider, Strategy, startUnleash } from 'unleash-client';

const unleash = await startUnleash({
  appName: 'blog',
  url: `${process.env.GUIDON_URL}/api`,
  customHeaders: { Authorization: process.env.GUIDON_KEY, 'X-Feature-Set': 'PROD-BlogService-default' },
  storageProvider: new InMemStorageProvider(),
  strategies: guidonStrategies(Strategy),
});

console.log(unleash.isEnabled('threaded_comments', { userId: 'me' }));
unleash.destroy();
