import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

/** The console in Chromium. The files do not end in `.test.ts`, so `npm test` needs no browser. */
export default defineConfig({
  test: {
    ...base.test,
    include: ['test/browser/**/*.browser.ts'],
    testTimeout: 180_000,
    expect: { poll: { timeout: 20_000 } },
    maxWorkers: 2,
  },
});
