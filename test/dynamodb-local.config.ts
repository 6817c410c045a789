import { defineConfig } from 'vitest/config';
import base from '../vitest.config.ts';

/** The store's tests again, on Amazon's DynamoDB Local, which needs Java. */
export default defineConfig({
  test: {
    ...base.test,
    include: ['test/store/**/*.test.ts'],
    globalSetup: [...base.test.globalSetup, 'test/support/dynamodb-local.ts'],
  },
});
