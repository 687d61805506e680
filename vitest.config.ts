import { readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';
import { inkShims } from './scripts/bundle.js';

/** The packages whose imports lead to a shim. Vite has to load them itself, or the aliases would not apply. */
const INK = /node_modules\/(?:ink(?:-[^/]+)?|widest-line|wrap-ansi|cli-truncate)\/.*\.js$/;

/** Ink's source maps name files that it does not publish, and Vite would warn about each. */
const withoutSourceMaps = {
  name: 'ink-without-source-maps',
  load: (path: string) =>
    INK.test(path) ? readFileSync(path, 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, '') : undefined,
};

/** The tests that drive real compilers or other outside tools. */
const REAL = 'test/**/*.real.test.{ts,tsx}';

export default defineConfig({
  plugins: [withoutSourceMaps],
  resolve: { alias: inkShims },
  test: {
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.{ts,tsx}'], exclude: [REAL] } },
      { extends: true, test: { name: 'compilers', include: [REAL] } },
    ],
    // No test is about time. The limit only ends a hang, and leaves room for a compiler to write a 40 MB log.
    testTimeout: 300_000,
    // Vitest would leave a core idle, which is half of a small machine.
    maxWorkers: '100%',
    // A worker loads the source once, not for each file. So a test must put back whatever it changes in the process.
    isolate: false,
    server: { deps: { inline: [INK] } },
  },
});
