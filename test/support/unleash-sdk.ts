import { once } from 'node:events';
import { InMemStorageProvider, Unleash } from 'unleash-client';
import { onTestFinished } from 'vitest';
import { ROOT_KEY } from './guidon.ts';

/** The real server SDK, once it has fetched a set. It stops with the test. */
export async function connectSdk(url: string, set: string, options = {}) {
  const sdk = new Unleash({
    url: `${url}/api`,
    appName: 'test',
    customHeaders: { Authorization: ROOT_KEY, 'X-Feature-Set': set },
    storageProvider: new InMemStorageProvider(),
    disableMetrics: true,
    skipInstanceCountWarning: true,
    ...options,
  });
  onTestFinished(() => sdk.destroy());
  await once(sdk, 'synchronized');
  return sdk;
}
