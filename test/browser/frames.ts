// Measures how smoothly the flag list scrolls and searches with 5,000 flags: `npx tsx test/browser/frames.ts`.
import { buildAssets } from '../../lib/build/assets.ts';
import { startServer } from '../../lib/local/server.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { systemActor } from '../../lib/store/log.ts';
import { launchChromium } from './launch.ts';

const KEY = 'key-for-measuring';
const FLAGS = 5000;

process.env.POWERTOOLS_LOG_LEVEL = 'SILENT';
await buildAssets();
const env = { GUIDON_ADMIN_KEY: KEY };
const server = await startServer({ port: 0, host: '127.0.0.1', demo: false, env });
const browser = await launchChromium();
try {
  const { store } = server.services;
  const { id } = (await store.catalog.log.load()).content.sets.get('default');
  await store.set(id).write({ by: systemActor('frames'), action: 'seed', edit: seed });

  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await page.goto(`${server.url}/console`);
  await page.getByLabel('Key', { exact: true }).fill(KEY);
  await page.keyboard.press('Enter');
  await page.getByRole('switch').first().waitFor();

  const scrolling = await page.evaluate(async () => {
    const times = [await new Promise(requestAnimationFrame)];
    for (let frame = 0; frame < 600; frame++) {
      document.querySelector('main').scrollBy(0, 60);
      times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, index) => time - times[index]);
  });
  const rows = await page.getByRole('listitem').count();
  const searching = await page.evaluate(async () => {
    const input = document.querySelector('[type=search]');
    const times = [];
    for (let round = 0; round < 100; round++) {
      await new Promise(requestAnimationFrame);
      const start = performance.now();
      input.value = `flag-${round * 37}`.slice(0, 5 + (round % 4));
      input.dispatchEvent(new Event('input'));
      await new Promise((resolve) => setTimeout(resolve));
      times.push(performance.now() - start);
    }
    return times;
  });
  console.log(`Chromium ${browser.version()}, ${FLAGS} flags, ${rows} rows in the page`);
  console.table({ 'ms between frames': spread(scrolling), 'ms from a key to its frame': spread(searching) });
} finally {
  await Promise.all([browser.close(), server.close()]);
}

function seed(draft) {
  for (let index = 0; index < FLAGS; index++) {
    const flag = flagSchema.parse({
      name: `flag-${index}`,
      description: `What feature number ${index} does`,
      enabled: index % 2 === 0,
      tags: [{ type: 'simple', value: `team-${index % 20}` }],
      strategies: [{ name: 'canary', parameters: { percentage: index % 101 } }],
    });
    draft.flags.set(flag.name, flag);
  }
}

function spread(times: number[]) {
  const at = (share: number) => Number(times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1].toFixed(1));
  return { median: at(0.5), p95: at(0.95), worst: at(1) };
}
