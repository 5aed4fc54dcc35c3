import { defineConfig } from 'vitest/config';

export default defineConfig({
  define: { WHIPPET_BUILD: JSON.stringify({ version: 'test', code: 'test' }) },
  test: {
    setupFiles: ['test/support/setup.ts'],
    include: ['test/**/*.test.ts'],
    // These limits only catch a hang. They are long so that no test fails because the machine is busy.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    isolate: false,
    maxWorkers: '100%',
  },
});
