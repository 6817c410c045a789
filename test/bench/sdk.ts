import { once } from 'node:events';
import { InMemStorageProvider, Unleash } from 'unleash-client';

/** The real SDK with these flags and no server: the judge of answers, and the engine's rival. */
export async function offlineSdk(features: object[]) {
  const sdk = new Unleash({
    appName: 'bench',
    url: 'http://127.0.0.1:1',
    refreshInterval: 0,
    disableMetrics: true,
    skipInstanceCountWarning: true,
    storageProvider: new InMemStorageProvider(),
    bootstrap: { data: features },
  });
  await once(sdk, 'ready');
  return sdk;
}
