import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

/** Unleash's SDKs in four languages. The files do not end in `.test.ts`, so `npm test` needs only Node. */
export default defineConfig({
  test: {
    ...base.test,
    include: ['test/interop/*.interop.ts'],
    globalSetup: ['test/interop/install.ts'],
    testTimeout: 900_000,
    maxWorkers: 2,
  },
});
