import { defineConfig } from 'vitest/config';

export default defineConfig({
  // No test is about time. The limit only ends a hang, and leaves room for a compiler to write a 40 MB log.
  test: { include: ['test/**/*.test.{ts,tsx}'], testTimeout: 300_000 },
});
